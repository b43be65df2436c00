import type {KnownMessage} from './entry.ts';
import {anyProgramMessages} from './programs/any-program.ts';
import {daemonMessages} from './programs/daemons.ts';
import {jobMessages} from './programs/jobs.ts';
import {kernelMessages} from './programs/kernel.ts';
import {loginMessages} from './programs/logins.ts';
import {mailMessages} from './programs/mail.ts';
import {sshMessages} from './programs/ssh.ts';
import {storageMessages} from './programs/storage.ts';
import {systemdMessages} from './programs/systemd.ts';

/** The first entry that matches a message wins. */
export const knownMessages: readonly KnownMessage[] = [
	...kernelMessages,
	...storageMessages,
	...systemdMessages,
	...sshMessages,
	...loginMessages,
	...mailMessages,
	...jobMessages,
	...daemonMessages,
	...anyProgramMessages,
];
