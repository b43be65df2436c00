import type {Line} from './line.ts';
import {OPAQUE} from './rows.ts';

export type Request = {
	/** Empty where the request line was junk. */
	readonly method: string;
	readonly target: string;
	readonly status: number;
	readonly client: string;
	readonly remark?: string;
};

/** Makes the line a web record, where the request is not written in one piece. Its spans come from the full parse. */
export function setRequest(line: Line, {method, target, status, client, remark = ''}: Request): void {
	line.status = status;
	line.messageStart = -1;
	line.clientStart = -1;
	line.pathStart = -1;
	line.flags |= OPAQUE;
	if (line.detail !== undefined) {
		line.detail.message = requestMessage(method, target, status) + remark;
		const path = method === '' ? '' : target.split('?', 1)[0]!;
		for (const [name, value] of Object.entries({client, method, path, status: String(status)})) {
			if (value !== '' && value !== '-') {
				line.addField(name, value);
			}
		}
	}
}

export function requestMessage(method: string, target: string, status: number): string {
	return [method, target, status].filter(part => part !== '').join(' ');
}
