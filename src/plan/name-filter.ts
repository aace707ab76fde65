import { SLASH } from '../fs/paths';

/**
 * Tells whether any of many names comes twice, without keeping them. Each is reduced to 63 bits, so it may be taken
 * for a repeat that it is not, though hardly ever. A real one is never missed.
 */
export class NameFilter {
  /** Two numbers for each slot, of which the first is odd where it is in use. */
  #slots: Int32Array = new Int32Array(0);
  #mask: number = 0;

  /** Forgets all names. One filter serves many folders, as fresh memory for each would cost more than the hashing. */
  reset(capacity: number): void {
    const length = 2 * 2 ** Math.ceil(Math.log2(1.25 * capacity + 1));
    if (length > this.#slots.length) this.#slots = new Int32Array(length);
    else this.#slots.fill(0, 0, length);
    this.#mask = length - 2;
  }

  /** Adds a name, or several joined by slashes, and says whether all are new. */
  add(names: string): boolean {
    const slots = this.#slots;
    const mask = this.#mask;
    let areNew = true;
    for (let index = 0; index < names.length; index++) {
      let low = 0x811c9dc5 | 0;
      let high = 0x9e3779b9 | 0;
      for (; index < names.length; index++) {
        const code = names.charCodeAt(index);
        if (code === SLASH) break;
        low = Math.imul(low ^ code, 0x01000193);
        high = Math.imul(high ^ code, 0x5bd1e995);
        high ^= high >>> 15;
      }
      high |= 1;
      let slot = (high ^ (low >>> 7)) & mask;
      while (slots[slot] !== 0 && (slots[slot] !== high || slots[slot + 1] !== low)) slot = (slot + 2) & mask;
      areNew &&= slots[slot] === 0;
      slots[slot] = high;
      slots[slot + 1] = low;
    }
    return areNew;
  }
}
