// The module's time for a frame, over the program's on one thread with SSE4, whose vectors are as wide.
// Usage: node bench.js SITE PROGRAM

import {execFileSync} from 'node:child_process';
import {randomFillSync} from 'node:crypto';
import {mkdtempSync, rmSync, statSync, writeFileSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {pathToFileURL} from 'node:url';

const [FRAMES, ROUNDS, RATE] = [60, 6, 30];
const SOURCE = {width: 640, height: 480};
const OUTPUT = {width: 1440, height: 1080};

/**
 * @param {() => void} work
 * @returns {number}
 */
function millisecondsFor(work) {
  const startedMs = performance.now();
  work();
  return performance.now() - startedMs;
}

const [site, program] = process.argv.slice(2);
/** @type {typeof import('./page/flyback.js')} */
const {load} = await import(pathToFileURL(join(site, 'flyback.js')).href);
const flyback = await load();
const monitor = flyback.open();
const pixels = SOURCE.width * SOURCE.height;
const frames = [0, 1].map(() => ({...SOURCE, data: randomFillSync(new Uint8Array(4 * pixels))}));
const picture = {...OUTPUT, data: new Uint8Array(4 * OUTPUT.width * OUTPUT.height)};

const folder = mkdtempSync(join(tmpdir(), 'flyback-'));
const clip = join(folder, 'noise.y4m');
const noise = Array.from({length: FRAMES}, () => [Buffer.from('FRAME\n'), randomFillSync(Buffer.alloc(1.5 * pixels))]);
const header = Buffer.from(`YUV4MPEG2 W${SOURCE.width} H${SOURCE.height} F${RATE}:1 Ip\n`);
writeFileSync(clip, Buffer.concat([header, ...noise.flat()]));

/** @type {(count: number) => number} */
const programMs = (count) => millisecondsFor(() => execFileSync(program, [
  'render', clip, '--format', 'null', '--threads', '1', '--simd', 'sse4', '--frames', `${count}`,
  '--size', `${OUTPUT.width}x${OUTPUT.height}`]));

// They take turns, and the program's start-up is taken off.
let [moduleMs, wholeMs, startUpMs, shown] = [Infinity, Infinity, Infinity, 0];
for (let round = 0; round < ROUNDS; ++round) {
  moduleMs = Math.min(moduleMs, millisecondsFor(() => {
    for (let frame = 0; frame < FRAMES; ++frame, ++shown) monitor.show(frames[shown % 2], shown / RATE, picture);
  }) / FRAMES);
  wholeMs = Math.min(wholeMs, programMs(FRAMES));
  startUpMs = Math.min(startUpMs, programMs(1));
}
rmSync(folder, {recursive: true});
const nativeMs = (wholeMs - startUpMs) / (FRAMES - 1);
console.log(`the module: ${moduleMs.toFixed(1)} ms a frame, ${(moduleMs / nativeMs).toFixed(2)} times the program with SSE4; `
  + `${(statSync(join(site, 'flyback.wasm')).size / 1e6).toFixed(2)} MB`);
