import { suffix } from '../epp/inputs/names';
import { listOf } from '../input/fields';

/** More than there are top-level domains. One registry can have hundreds. */
export const MAX_SUFFIXES = 2000;

export const tlds = listOf(suffix, { max: MAX_SUFFIXES }).default([]);
