// Every group by its name on the command line, in the order in which they run.
import { type Group, type Setting, spelled } from './group.ts';
import { memory } from './memory.ts';
import { scaling } from './scaling.ts';
import { shapes } from './shapes.ts';
import { spark } from './spark.ts';
import { startup } from './startup.ts';
import { streams, streamsMemory, timedRows } from './streams.ts';
import { targets } from './targets.ts';
import { expressions, formats, large, largeScale, shuffled, tpch } from './tpch.ts';
import { wide } from './wide.ts';

interface Listing {
  contests: Group;
  sizedBy: 'rows' | 'scale';
  /** What it runs on, for the caption of its table. */
  data(setting: Setting): string;
}

function onEvents(contests: Group, data = ({ rows }: Setting): string => `${spelled(rows)} events`): Listing {
  return { contests, sizedBy: 'rows', data };
}

function onTpch(contests: Group, data = ({ scale }: Setting): string => `TPC-H at scale ${scale}`): Listing {
  return { contests, sizedBy: 'scale', data };
}

export const GROUPS: Record<string, Listing> = {
  tpch: onTpch(tpch),
  shuffled: onTpch(shuffled, ({ scale }) => `TPC-H at scale ${scale} with its rows shuffled`),
  expressions: onTpch(expressions),
  formats: onTpch(formats),
  large: onTpch(large, ({ scale }) => `TPC-H at scale ${largeScale(scale)}`),
  streams: onEvents(streams, ({ rows }) => `${spelled(timedRows(rows))} events`),
  'streams-memory': onEvents(streamsMemory),
  targets: onEvents(targets),
  shapes: onEvents(shapes),
  wide: onEvents(wide, () => 'Events with added columns or a long cell'),
  memory: onEvents(memory),
  scaling: onEvents(scaling, () => 'Events'),
  startup: onEvents(startup, () => 'Two events'),
  spark: onEvents(spark),
};
