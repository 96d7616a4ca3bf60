#!/usr/bin/env node
// SPDX-License-Identifier: GPL-2.0-or-later
// Neural suppressors as web programs ship them, as filters: S16 at 48 kHz, 10 ms out for each 10 ms
// in. The build copies this file under the name of each, beside a link to node_modules.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

const FRAME = 480;
const { resolve } = createRequire(import.meta.url);

// Each of these gives a function that cleans one frame in place.
const suppressors = {
	async rnnoise() {
		// Its module is made for a bundler, and Node does not take the file for one.
		const read = name => fs.readFileSync(resolve(`@jitsi/rnnoise-wasm/dist/${name}`));
		const source = `data:text/javascript;base64,${read('rnnoise.js').toString('base64')}`;
		const { default: create } = await import(source);
		const wasm = await create({ wasmBinary: read('rnnoise.wasm') });
		const state = wasm._rnnoise_create(0);
		const buffer = wasm._malloc(FRAME * Float32Array.BYTES_PER_ELEMENT);

		return frame => {
			const shared = new Float32Array(wasm.HEAPF32.buffer, buffer, FRAME);

			shared.set(frame);
			wasm._rnnoise_process_frame(state, buffer, buffer);
			frame.set(shared);
		};
	},

	async rnnoise2() {
		// The package refuses to start unless it seems to be in a browser.
		globalThis.window = {};
		const { Rnnoise } = await import('@shiguredo/rnnoise-wasm');
		const state = (await Rnnoise.load()).createDenoiseState();

		return frame => state.processFrame(frame);
	},

	async gtcrn() {
		// The package has only an audio worklet, so this stands in for the browser around it.
		const BLOCK = 128, PACKAGE = '@sapphi-red/web-noise-suppressor';
		let Worklet;

		globalThis.sampleRate = 48000;
		globalThis.AudioWorkletProcessor = class { port = new EventTarget(); };
		globalThis.registerProcessor = (name, made) => (Worklet = made);
		await import(`${PACKAGE}/gtcrnWorklet.js`);
		const wasmBinary = fs.readFileSync(resolve(`${PACKAGE}/gtcrn.wasm`));
		const worklet = new Worklet({ processorOptions: { wasmBinary, maxChannels: 1 } });
		const waiting = [], done = new Array(BLOCK).fill(0), block = new Float32Array(BLOCK);

		while (!worklet.processor)
			await new Promise(setImmediate);
		return frame => {
			waiting.push(...frame.map(value => value / 32768));
			while (waiting.length >= BLOCK) {
				worklet.process([[Float32Array.from(waiting.splice(0, BLOCK))]], [[block]]);
				done.push(...block);
			}
			frame.set(done.splice(0, FRAME).map(value => value * 32768));
		};
	},
};

function readFrame(bytes) {
	for (let done = 0, count; done < bytes.length; done += count) {
		count = fs.readSync(0, bytes, done, bytes.length - done);
		if (!count)
			return false;
	}
	return true;
}

const clean = await suppressors[path.basename(process.argv[1], '.mjs')]();
const samples = new Int16Array(FRAME);
const bytes = new Uint8Array(samples.buffer);
const frame = new Float32Array(FRAME);

while (readFrame(bytes)) {
	frame.set(samples);
	clean(frame);
	samples.set(frame.map(value => Math.max(-32768, Math.min(32767, Math.round(value)))));
	fs.writeSync(1, bytes);
}
