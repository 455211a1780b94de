import type { Views } from '../views.ts';

/** What only a search thread knows of a search that it has answered. */
export interface SearchLabels {
  readonly views: readonly number[];
  /** The request's `stats`. */
  readonly groups: readonly string[];
  readonly suggests: boolean;
  readonly millis: number;
}

export interface LabelCount {
  searches: number;
  searchMillis: number;
  suggestions: number;
  suggestionMillis: number;
}

export interface IndexLabels {
  /** Of the searches that have any label. */
  readonly all: LabelCount;
  readonly groups: Map<string, LabelCount>;
}

/** Clients name the groups, so their number and length are bounded. Further ones are not counted. */
const MAX_GROUPS = 1000;
const MAX_GROUP_LENGTH = 256;

/** Counts the searches that name statistics groups or ask for suggestions, by the uuid of their index. */
export class LabelCounts {
  readonly byIndex = new Map<string, IndexLabels>();

  add({ views: ids, groups, suggests, millis }: SearchLabels, views: Views): void {
    for (const { id, metadata } of views.all()) {
      if (!ids.includes(id)) continue;
      const labels = this.byIndex.get(metadata.uuid) ?? this.start(metadata.uuid, views);
      for (const group of groups) {
        const fits = labels.groups.size < MAX_GROUPS && group.length <= MAX_GROUP_LENGTH;
        if (fits && !labels.groups.has(group)) labels.groups.set(group, noLabelCount());
      }
      for (const count of [labels.all, ...[...new Set(groups)].flatMap((group) => labels.groups.get(group) ?? [])]) {
        count.searches++;
        count.searchMillis += millis;
        count.suggestions += suggests ? 1 : 0;
        count.suggestionMillis += suggests ? millis : 0;
      }
    }
  }

  /** Also forgets the indices that are gone. */
  private start(uuid: string, views: Views): IndexLabels {
    const living = new Set(views.all().map(({ metadata }) => metadata.uuid));
    for (const known of this.byIndex.keys()) if (!living.has(known)) this.byIndex.delete(known);
    const labels = { all: noLabelCount(), groups: new Map<string, LabelCount>() };
    this.byIndex.set(uuid, labels);
    return labels;
  }
}

export function noLabelCount(): LabelCount {
  return { searches: 0, searchMillis: 0, suggestions: 0, suggestionMillis: 0 };
}
