import type { JsonOutputObject } from '../../json/value.ts';

export interface AccessRecord extends JsonOutputObject {
  readonly time: string;
  readonly remote_address: string;
  readonly user: string | undefined;
  readonly url: string;
  readonly method: string | undefined;
  readonly status: number;
  readonly content: string;
}

/** Keeps requests in memory until its time or its room runs out. */
export class AccessCapture {
  records: AccessRecord[] = [];
  private startsAt = 0;
  private endsAt = 0;
  private room = 0;

  isOn(now: number): boolean {
    return now >= this.startsAt && now < this.endsAt;
  }

  start(millis: number, bytes: number): void {
    this.records = [];
    this.startsAt = performance.now();
    this.endsAt = this.startsAt + millis;
    this.room = bytes;
  }

  add(record: AccessRecord): void {
    this.room -= Buffer.byteLength(JSON.stringify(record));
    if (this.room >= 0) this.records.push(record);
    else this.endsAt = 0;
  }
}
