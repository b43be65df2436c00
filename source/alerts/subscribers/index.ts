import type * as z from 'zod';
import {oneKindOf} from '../../support/schema/values.ts';
import {bell} from './bell.ts';
import {chats} from './chats/index.ts';
import {command} from './command.ts';
import {email} from './email.ts';
import {file} from './file.ts';
import type {Subscriber} from './kind.ts';
import {sms} from './sms.ts';
import {webhook} from './webhook.ts';

/** By the key that names each in the configuration. */
const kinds = {email, webhook, ...chats, sms, file, command, bell};

export function subscriberSchema(directory: string): z.ZodType<Subscriber> {
	return oneKindOf(Object.fromEntries(Object.entries(kinds).map(([key, kind]) => [key, () => kind(directory)])));
}
