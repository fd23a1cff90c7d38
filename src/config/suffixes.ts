import { suffix } from '../epp/inputs/names';
import { listOf } from '../input/fields';

/** This limit exceeds the number of top-level domains. One registry can serve hundreds. */
export const MAX_SUFFIXES = 2000;

export const tlds = listOf(suffix, { max: MAX_SUFFIXES }).default([]);
