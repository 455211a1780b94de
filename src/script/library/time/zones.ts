import { HOUR, MINUTE, SECOND } from '../../../time/calendar.ts';
import { findTimeZone, offsetText, parseTimeZone, UTC, type TimeZone } from '../../../time/time-zone.ts';
import { paid, spend } from '../../runtime/run.ts';
import { JavaObject, type Value } from '../../values.ts';
import { methodsOf, statics, type ClassDefinition } from '../java-class.ts';

declare module '../java-class.ts' {
  interface NativeTypes {
    TimeZone: Zone;
    ZoneId: Zone;
    ZoneOffset: Zone;
  }
}

export class Zone extends JavaObject {
  constructor(
    readonly zone: TimeZone,
    readonly className = /^(Z$|[+-])/.test(zone.id) ? 'java.time.ZoneOffset' : 'java.time.ZoneId',
  ) {
    super();
  }

  toString(): string {
    return this.zone.id;
  }

  override identity(): Value {
    return this.zone.id;
  }

  override asJson(): Value {
    return this.zone.id;
  }
}

/** Named zones are remembered, but each that is new takes long to load. */
function zoneNamed(id: string, find: (id: string) => TimeZone = parseTimeZone): TimeZone {
  spend(200);
  return find(paid(id));
}

export function zoneAt(offset: number): TimeZone {
  return offset === 0 ? UTC : zoneNamed(offsetText(offset));
}

export function zoneClasses(): ClassDefinition[] {
  const zoneOf = (id: string): Zone => new Zone(zoneNamed(id));
  const legacyZoneOf = (id: string): Zone =>
    new Zone(
      zoneNamed(id, () => findTimeZone(id) ?? parseTimeZone('GMT')),
      'java.util.TimeZone',
    );
  const offsetOf = (hours: number, minutes = 0): Zone => new Zone(zoneAt(hours * HOUR + minutes * MINUTE));
  return [
    {
      name: 'java.time.ZoneId',
      statics: statics({ 'def of(String)': zoneOf, 'def systemDefault()': () => zoneOf('UTC') }),
      methods: methodsOf<Zone>()({
        'String getId()': ({ zone }) => zone.id,
        'def getRules()': ({ zone }) => new Zone(zone, 'java.time.zone.ZoneRules'),
      }),
    },
    {
      name: 'java.time.zone.ZoneRules',
      methods: methodsOf<Zone>()({
        'def getOffset(Temporal)': ({ zone }, { epochMillis }) => new Zone(zoneAt(zone.offsetAt(epochMillis))),
      }),
    },
    {
      name: 'java.time.ZoneOffset',
      parents: ['ZoneId'],
      constants: { UTC: new Zone(UTC) },
      statics: statics({
        'def of(String)': zoneOf,
        'def ofHours(int)': offsetOf,
        'def ofHoursMinutes(int,int)': offsetOf,
        'def ofTotalSeconds(int)': (seconds) => new Zone(zoneAt(seconds * SECOND)),
      }),
      methods: methodsOf<Zone>()({ 'int getTotalSeconds()': ({ zone }) => zone.offsetAt(0) / SECOND }),
    },
    {
      name: 'java.util.TimeZone',
      statics: statics({ 'def getTimeZone(String)': legacyZoneOf, 'def getDefault()': () => legacyZoneOf('UTC') }),
      methods: methodsOf<Zone>()({
        'String getID()': ({ zone }) => zone.id,
        'def toZoneId()': ({ zone }) => new Zone(zone),
      }),
    },
  ];
}
