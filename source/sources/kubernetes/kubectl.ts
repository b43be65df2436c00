import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {text as readText} from 'node:stream/consumers';
import {MOST_ERROR_TEXT} from '../pipes/child.ts';
import {startTool, type Tool, toolFault} from '../pipes/tool.ts';
import {LastingFault} from '../retry.ts';

export type KubeContext = {
	/** Undefined inside a pod, where kubectl uses the service account. */
	readonly name: string | undefined;
	readonly namespace: string;
	/** Whether the server's URL has a path, as behind Rancher. */
	readonly hasServerPath: boolean;
};

const CONTEXT_TEMPLATE =
	'{.contexts[0].name}{"\\n"}{.contexts[0].context.namespace}{"\\n"}{.clusters[0].cluster.server}';
const POD_NAMESPACE_FILE = '/var/run/secrets/kubernetes.io/serviceaccount/namespace';
const READING_ONLY = [
	'--accept-paths=^/api/v1/(namespaces/[^/]+/)?(events|pods|pods/[^/]+/log)$',
	'--reject-paths=^$',
	'--reject-methods=^(POST|PUT|PATCH|DELETE|CONNECT)$',
];
const PROXY_ENVIRONMENT = [
	// Over HTTP/2, kubectl buffers up to 4 MB of each log that is not being read just now.
	'DISABLE_HTTP2=1',
	// Go lets its heap double before it collects.
	'GOGC=25',
];
/** macOS allows a socket's path 104 bytes. */
const LONGEST_TEMPORARY_PATH = 70;
const KUBECTL_LOG_LINE = /^[IWEF]\d{4} \d\d:/;

/** Asks kubectl which context it would use. That needs no server. */
export async function readContext(name: string | undefined, signal: AbortSignal): Promise<KubeContext> {
	const words = ['config', 'view', '--minify', `--output=jsonpath=${CONTEXT_TEMPLATE}`, ...contextFlag(name)];
	const tool = await startTool('kubectl', words, signal);
	try {
		const [output, errorText, exit] = await Promise.all([readText(tool.stdout), readText(tool.stderr), tool.exited]);
		if (exit === 0) {
			const [context, namespace, server = ''] = output.split('\n');
			return {name: context, namespace: namespace || 'default', hasServerPath: /\/\/[^/]+\/./.test(server)};
		}

		if (!errorText.includes('current-context must exist')) {
			throw new LastingFault(`kubectl: ${toolFault('kubectl', exit, errorText).message.replace(/^error: /, '')}`);
		}
	} finally {
		await tool.stop();
	}

	if (process.env.KUBERNETES_SERVICE_HOST && fs.existsSync(POD_NAMESPACE_FILE)) {
		return {name: undefined, namespace: fs.readFileSync(POD_NAMESPACE_FILE, 'utf8').trim(), hasServerPath: false};
	}

	throw new LastingFault('kubectl has no current context; set KUBECONFIG, or give --kube-context');
}

/** A `kubectl proxy` that only reads, on a socket in a directory that no other user can enter. */
export class KubectlProxy {
	readonly socketPath: string;
	readonly #tool: Tool;
	readonly #removeDirectory: () => void;
	#errorText = '';
	isRunning = true;

	static async start(context: KubeContext, signal: AbortSignal): Promise<KubectlProxy> {
		const temporary = os.tmpdir().length > LONGEST_TEMPORARY_PATH ? '/tmp' : os.tmpdir();
		const socketPath = path.join(fs.mkdtempSync(path.join(temporary, 'logvisor-')), 'kubectl');
		const words = ['proxy', `--unix-socket=${socketPath}`, ...READING_ONLY, ...contextFlag(context.name)];
		if (context.hasServerPath) {
			words.push('--append-server-path');
		}

		const tool = await startTool('env', [...PROXY_ENVIRONMENT, 'kubectl', ...words], signal);
		const proxy = new KubectlProxy(tool, socketPath);
		// It prints a line once it is listening.
		const listening = new Promise<undefined>(resolve => tool.stdout.on('data', () => resolve(undefined)));
		const failed = new Promise(resolve => tool.stderr.once('close', resolve)).then(() => tool.exited);
		const exit = await Promise.race([listening, failed]);
		if (exit !== undefined) {
			await proxy.stop();
			throw toolFault('kubectl', exit, proxy.complaint);
		}

		return proxy;
	}

	private constructor(tool: Tool, socketPath: string) {
		this.#tool = tool;
		this.socketPath = socketPath;
		this.#removeDirectory = () => fs.rmSync(path.dirname(socketPath), {recursive: true, force: true});
		process.once('exit', this.#removeDirectory);
		tool.stderr.on('data', (bytes: Buffer) => {
			this.#errorText = (this.#errorText + bytes.toString()).slice(-MOST_ERROR_TEXT);
		});
		void tool.exited.then(() => {
			this.isRunning = false;
		});
	}

	/** The last line that kubectl or its login plugin wrote for the user. */
	get complaint(): string {
		const lines = this.#errorText.split('\n').map(line => line.trim());
		return lines.findLast(line => line !== '' && !KUBECTL_LOG_LINE.test(line)) ?? '';
	}

	async stop(): Promise<void> {
		this.isRunning = false;
		await this.#tool.stop();
		process.off('exit', this.#removeDirectory);
		this.#removeDirectory();
	}
}

function contextFlag(name: string | undefined): string[] {
	return name === undefined ? [] : [`--context=${name}`];
}
