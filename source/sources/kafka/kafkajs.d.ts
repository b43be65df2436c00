// kafkajs has no types for its inner modules. library.ts states those of the parts that are used.
declare module 'kafkajs/src/*';
