import fs from 'node:fs';
import {expect, test} from 'vitest';
import {asFunction, bytecodeOf} from '../scripts/chunks.js';

test('a chunk keeps its imports and exports as a function', async () => {
	const chunk = `import {
  a,
  b as c
} from "./one.js";
import "./two.js";
import whole, { d } from "node:three";
import * as all from "node:three";
var sum = a + c + d + whole.d + all.d, later = () => import("./four.js");
export {
  sum as total,
  later
};`;
	const modules = {'./one.js': {a: 1, b: 2}, './two.js': {}, 'node:three': {d: 10}};
	const asked = new Set();
	const load = name => asked.add(name) && modules[name];
	const {total, later} = new Function(`return ${asFunction(chunk)}`)()(load, async name => name);
	expect([total, await later()]).toEqual([33, './four.js']);
	expect([...asked]).toEqual(Object.keys(modules));
});

test('module syntax that the build does not know fails it', () => {
	expect(() => bytecodeOf(asFunction('export * from "./one.js";'), 'chunk.js')).toThrow();
});

test('no module exports a variable, whose changes other chunks would not see', () => {
	const root = new URL('../source/', import.meta.url);
	const files = fs.readdirSync(root, {recursive: true}).filter(name => /\.tsx?$/.test(name));
	expect(files.length).toBeGreaterThan(100);
	expect(files.filter(name => /^export (?:let|var) /m.test(fs.readFileSync(new URL(name, root), 'utf8')))).toEqual([]);
});
