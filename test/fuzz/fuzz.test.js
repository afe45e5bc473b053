import t from 'tap';
import { fuzz, PROPERTIES } from './properties.js';

for (const [name, property] of Object.entries(PROPERTIES)) await t.resolves(fuzz(property, 2, 10), name);
