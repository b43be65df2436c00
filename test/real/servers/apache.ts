import fs from 'node:fs';
import {scratch, until} from '../../helpers/cli.ts';
import {freePort, isListening} from '../../helpers/streams.ts';
import {startServer, tool} from './process.ts';

const MODULES = '/usr/lib/apache2/modules';

/** An Apache that serves `/`, denies `/private` with a line in the error log, and has no `/missing`. */
export async function startApache() {
	const home = scratch({'www/index.html': 'hello', 'www/private': 'secret', 'logs/.keep': ''});
	const port = await freePort();
	fs.chmodSync(home, 0o755);
	fs.writeFileSync(
		`${home}/apache.conf`,
		`ServerRoot ${home}
		ServerName localhost
		Listen 127.0.0.1:${port}
		PidFile ${home}/pid
		DefaultRuntimeDir ${home}
		LoadModule mpm_prefork_module ${MODULES}/mod_mpm_prefork.so
		LoadModule authz_core_module ${MODULES}/mod_authz_core.so
		User www-data
		Group www-data
		KeepAlive Off
		DocumentRoot ${home}/www
		LogLevel error
		ErrorLog ${home}/logs/error.log
		CustomLog ${home}/logs/access.log "%h %l %u %t \\"%r\\" %>s %O \\"%{Referer}i\\" \\"%{User-Agent}i\\""
		<Location /private>
			Require all denied
		</Location>
		`,
	);
	const server = await startServer('apache2', ['-f', `${home}/apache.conf`, '-DFOREGROUND']);
	await until(
		() => isListening(port),
		() => server.output,
	);
	const logs = `${home}/logs`;
	const sent = {ok: 0, missing: 0, denied: 0};

	async function request(index: number) {
		const [kind, path] =
			index % 10 === 0 ? ['denied', 'private'] : index % 10 === 1 ? ['missing', 'missing'] : ['ok', 'index.html'];
		const response = await fetch(`http://127.0.0.1:${port}/${path}?request=${index}`);
		await response.arrayBuffer();
		sent[kind as keyof typeof sent]++;
	}

	let requests = 0;
	return {
		logs,
		sent,
		/** Sends requests from three clients at once, for as long as `work` takes and at least 100. */
		async underTraffic(work: () => Promise<unknown> = async () => undefined) {
			const least = requests + 100;
			let isWorking = true;
			const clients = Array.from({length: 3}, async () => {
				while ((isWorking || requests < least) && requests < 100_000) {
					await request(requests++);
					await new Promise(resolve => setTimeout(resolve, 5));
				}
			});
			await work().finally(() => {
				isWorking = false;
			});
			await Promise.all(clients);
		},
		/** `create` is Debian's way: rename, reload a moment later, and compress the file before. */
		async rotate(how: 'create' | 'copytruncate') {
			const reload = `sharedscripts\npostrotate\nsleep 0.3; kill -USR1 ${server.child.pid}\nendscript`;
			const rules = `rotate 9\ncompress\ndelaycompress\n${how}\n${how === 'create' ? reload : ''}`;
			fs.writeFileSync(`${home}/logrotate.conf`, `${logs}/*.log {\n${rules}\n}\n`, {mode: 0o644});
			await tool('logrotate', ['--force', '--state', `${home}/logrotate.state`, `${home}/logrotate.conf`]);
		},
	};
}
