import { type Cell, copyField } from "../client/wire.js";

const FIRST_BYTES = 16 * 1024;
const MAX_DIGITS = 16;
const GROUP = 10_000;
const HALF = GROUP * GROUP;
const [TAB, NEWLINE, SPACE, ZERO, BACKSLASH, TILDE] = [0x09, 0x0a, 0x20, 0x30, 0x5c, 0x7e];
/** For each number below {@link GROUP}, the bytes of its four digits. */
const GROUP_DIGITS = new Int32Array(GROUP).map((_, number) =>
  [1000, 100, 10, 1].reduce((bytes, place) => 256 * bytes + ZERO + (Math.floor(number / place) % 10), 0),
);

/** Lines in the text format of `COPY`, written as bytes. Making them as strings was a third of the work of a load. */
export class CopyBuffer {
  length = 0;
  private buffer = Buffer.allocUnsafeSlow(FIRST_BYTES);
  private view = new DataView(this.buffer.buffer);

  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  /** Four digits at a time, and in halves, since dividing 32 bits is several times faster than dividing a double. */
  addUuid(uuid: number): void {
    this.withRoom(MAX_DIGITS + 1);
    const start = this.length;
    const high = Math.floor(uuid / HALF) | 0;
    const low = (uuid - high * HALF) | 0;
    this.addGroup((high / GROUP) | 0, start);
    this.addGroup(high % GROUP, start);
    this.addGroup((low / GROUP) | 0, start);
    this.addGroup(low % GROUP, start);
    this.endField(0);
  }

  addCell(cell: Cell): void {
    if (cell !== null && this.addPlain(cell)) return;
    const text = copyField(cell);
    this.endField(this.withRoom(Buffer.byteLength(text) + 1).write(text, this.length));
  }

  endLine(): void {
    this.buffer[this.length - 1] = NEWLINE;
  }

  /** Without the zeros in front, if the number has no digit since `start`. */
  private addGroup(group: number, start: number): void {
    let digits = 4;
    if (this.length === start && group < 1000) digits = group >= 100 ? 3 : group >= 10 ? 2 : Math.sign(group);
    this.view.setInt32(this.length, (GROUP_DIGITS[group] as number) << (8 * (4 - digits)));
    this.length += digits;
  }

  /** Adds the text if it is ASCII that needs no escape. */
  private addPlain(text: string): boolean {
    const buffer = this.withRoom(text.length + 1);
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code < SPACE || code > TILDE || code === BACKSLASH) return false;
      buffer[this.length + index] = code;
    }
    this.endField(text.length);
    return true;
  }

  private endField(bytes: number): void {
    this.length += bytes;
    this.buffer[this.length++] = TAB;
  }

  private withRoom(bytes: number): Buffer {
    if (this.length + bytes > this.buffer.length) {
      const larger = Buffer.allocUnsafeSlow(2 * (this.length + bytes));
      this.buffer.copy(larger, 0, 0, this.length);
      this.buffer = larger;
      this.view = new DataView(larger.buffer);
    }
    return this.buffer;
  }
}
