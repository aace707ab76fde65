/**
 * Tells whether any of many names comes twice, without keeping them. Each is reduced to 52 bits, so about one folder
 * of 100,000 in 200,000 is taken to have a repeat that it has not. A real one is never missed.
 */
export class NameFilter {
  readonly #slots: Float64Array;

  constructor(capacity: number) {
    this.#slots = new Float64Array(2 ** Math.ceil(Math.log2(1.5 * capacity + 1)));
  }

  /** Adds the end of a text, and says whether it is new. */
  add(text: string, start: number = 0): boolean {
    let low = 0x811c9dc5 | 0;
    let high = 0x9e3779b9 | 0;
    for (let index = start; index < text.length; index++) {
      const code = text.charCodeAt(index);
      low = Math.imul(low ^ code, 0x01000193);
      high = Math.imul(high ^ code, 0x5bd1e995);
      high ^= high >>> 15;
    }
    // 0 marks a free slot.
    const print = (high >>> 12) * 2 ** 32 + (low >>> 0) + 1;
    const slots = this.#slots;
    let slot = (high ^ (low >>> 7)) & (slots.length - 1);
    while (slots[slot] !== 0 && slots[slot] !== print) slot = (slot + 1) & (slots.length - 1);
    if (slots[slot] === print) return false;
    slots[slot] = print;
    return true;
  }
}
