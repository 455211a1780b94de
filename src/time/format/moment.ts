import {
  dateOf,
  DAY,
  epochDayOf,
  floorMod,
  HOUR,
  MINUTE,
  SECOND,
  startOfWeekYear,
  weekdayOf,
  weekYearOf,
  type CalendarDate,
} from '../calendar.ts';
import type { TimeZone } from '../time-zone.ts';
import { Field } from './fields.ts';

/** An instant as a zone's calendar and clocks show it. */
export class Moment {
  private readonly offset: number;
  private readonly epochDay: number;
  private readonly date: CalendarDate;
  private readonly timeOfDay: number;

  constructor(
    readonly millis: number,
    readonly zone: TimeZone,
    private readonly nanos = 0,
  ) {
    this.offset = zone.offsetAt(millis);
    this.epochDay = Math.floor((millis + this.offset) / DAY);
    this.date = dateOf(this.epochDay);
    this.timeOfDay = floorMod((millis % DAY) + this.offset, DAY);
  }

  get(field: Field): number {
    const { year, month, day } = this.date;
    const hour = Math.floor(this.timeOfDay / HOUR);
    switch (field) {
      case Field.Era:
        return year > 0 ? 1 : 0;
      case Field.Year:
        return year;
      case Field.YearOfEra:
        return year > 0 ? year : 1 - year;
      case Field.Quarter:
        return Math.ceil(month / 3);
      case Field.Month:
        return month;
      case Field.Day:
        return day;
      case Field.DayOfYear:
        return this.epochDay - epochDayOf(year, 1, 0);
      case Field.WeekYear:
        return weekYearOf(this.epochDay);
      case Field.Week:
        return Math.floor((this.epochDay - startOfWeekYear(weekYearOf(this.epochDay))) / 7) + 1;
      case Field.Weekday:
        return weekdayOf(this.epochDay);
      case Field.HalfDay:
        return hour < 12 ? 0 : 1;
      case Field.Hour:
        return hour;
      case Field.ClockHour:
        return hour || 24;
      case Field.HourOfHalfDay:
        return hour % 12;
      case Field.ClockHourOfHalfDay:
        return hour % 12 || 12;
      case Field.Minute:
        return Math.floor(this.timeOfDay / MINUTE) % 60;
      case Field.Second:
        return Math.floor(this.timeOfDay / SECOND) % 60;
      case Field.Milli:
        return this.timeOfDay % SECOND;
      case Field.Nano:
        return this.nanos;
      case Field.Offset:
        return this.offset;
    }
  }
}
