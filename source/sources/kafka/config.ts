import * as z from 'zod';

const file = z.string().min(1);

/** The `kafka` section of the configuration. */
export const kafkaSchema = z.strictObject({
	clientId: z.string().min(1).optional(),
	tls: z
		.union(
			[
				z.boolean(),
				z.strictObject({
					ca: file.optional(),
					cert: file.optional(),
					key: file.optional(),
					passphrase: z.string().optional(),
					servername: z.string().optional(),
				}),
			],
			{error: 'expected true, false, or keys such as ca'},
		)
		.optional(),
	sasl: z
		.strictObject({
			mechanism: z.enum(['plain', 'scram-sha-256', 'scram-sha-512']).default('plain'),
			username: z.string().min(1),
			password: z.string().min(1),
		})
		.optional(),
});

export type KafkaConfig = z.output<typeof kafkaSchema>;
