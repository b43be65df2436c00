// `npm start` shows the demo, and `npm start -- FILE` monitors FILE, relative to where npm was run.
process.chdir(process.env.INIT_CWD ?? '.');
if (process.argv.length === 2) {
	process.argv.push('demo');
}

await import(new URL('../dist/cli.js', import.meta.url).href);
