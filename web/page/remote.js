// Calls to the methods of an object that lives in a worker. They begin in the order in which they were made.

/**
 * @param {unknown} fault
 * @returns {string}
 */
export function messageOf(fault) {
  return fault instanceof Error ? fault.message : String(fault);
}

/** @template {Record<keyof Served, (...values: never[]) => unknown>} Served */
export class Remote {
  #worker;
  #calls = 0;
  /** @type {Map<number, {resolve: (result: never) => void, reject: (fault: Error) => void}>} */
  #waiting = new Map();
  /** @type {Error | null} */
  #end = null;

  /**
   * @param {URL} script It calls serve().
   * @param {(news: never) => void} onNews Hears what it tells between its answers.
   */
  constructor(script, onNews = () => {}) {
    this.#worker = new Worker(script, {type: 'module'});
    this.#worker.onerror = () => this.close(new Error('A part of the page cannot be loaded, or cannot run in this browser.'));
    this.#worker.onmessage = (/** @type {MessageEvent<{call?: number, fault?: string, result: never}>} */ {data}) => {
      if (data.call === undefined) return onNews(data.result);
      const caller = this.#waiting.get(data.call);
      this.#waiting.delete(data.call);
      if (data.fault === undefined) caller?.resolve(data.result);
      else caller?.reject(new Error(data.fault));
    };
  }

  /**
   * @template {keyof Served} Name
   * @param {Name} name
   * @param {Parameters<Served[Name]>[0]} argument
   * @param {Transferable[]} transfer
   * @returns {Promise<Awaited<ReturnType<Served[Name]>>>}
   */
  call(name, argument, transfer = []) {
    return new Promise((resolve, reject) => {
      if (this.#end) throw this.#end;
      const call = this.#calls++;
      this.#worker.postMessage({call, name, argument}, transfer);
      this.#waiting.set(call, {resolve, reject});
    });
  }

  /** @param {Error} cause For the calls that have no answer yet. */
  close(cause = new Error('The worker was closed.')) {
    this.#end ??= cause;
    this.#worker.terminate();
    for (const {reject} of this.#waiting.values()) reject(cause);
    this.#waiting.clear();
  }
}

/**
 * In the worker. A result's `transfer`, if it has one, lists what is to be moved and not copied.
 * @param {object} served
 */
export function serve(served) {
  self.addEventListener('message', async ({data: {call, name, argument}}) => {
    try {
      const result = await Reflect.get(served, name).call(served, argument);
      self.postMessage({call, result}, {transfer: result?.transfer ?? []});
    } catch (fault) {
      self.postMessage({call, fault: messageOf(fault)});
    }
  });
}

/**
 * In the worker.
 * @param {unknown} news
 */
export function tell(news) {
  self.postMessage({result: news});
}
