import type { FeatureHost } from '../backend/feature-host.ts';
import { entriesOf } from '../backend/node-state.ts';

/** A policy as it is stored. */
export interface StoredPolicy {
  readonly seqNo: number;
  readonly updatedAt: number;
  /** Since when its `ism_template` has been what it is. Only later indices are taken by that. */
  readonly templatedAt: number;
  /** As the user wrote it. */
  readonly text: string;
  /** Whether it has the phases of Elasticsearch's policies, in place of states. */
  readonly isElastic?: boolean;
}

/** One of Elasticsearch's policies as it is stored. */
export interface StoredPhases {
  readonly version: number;
  readonly modified: string;
  readonly text: string;
}

/** Where an index stands in its policy. It is stored by the index's uuid after every step. */
export interface Managed {
  readonly index: string;
  readonly policyId: string;
  /** The version that it follows, from its first run on. */
  readonly policy?: StoredPolicy;
  readonly state?: { readonly name: string; readonly startedAt: number };
  /** Past the state's last action come its transitions. */
  readonly action: ActionProgress;
  /** Why it is where it is. */
  readonly message: string;
  /** The index's age counts from here, also after a shrink has replaced it. */
  readonly createdAt: number;
  readonly rolledOverAt?: number;
  /** Takes effect when the actions of the present state are done. */
  readonly change?: { readonly policyId: string; readonly state: string | undefined };
  readonly isCompleted?: boolean;
  /** Then it counts only while the index's settings name a policy, whose newest version it follows. */
  readonly isElastic?: boolean;
}

export interface ActionProgress {
  readonly position: number;
  readonly startedAt: number;
  readonly retries: number;
  readonly retriedAt?: number;
  /** Then nothing more happens until `retry`. */
  readonly hasFailed?: boolean;
}

export const policiesOf = entriesOf<StoredPolicy>('ismPolicies');
export const elasticPoliciesOf = entriesOf<StoredPhases>('lifecyclePolicies');
/** Null stands for an index whose policy was removed, so that no template takes it again. */
export const managedOf = entriesOf<Managed | null>('managedIndices');

export function actionAt(position: number): ActionProgress {
  return { position, startedAt: Date.now(), retries: 0 };
}

/** Fails with a conflict if the record is no longer `before`. */
export function storeManaged(
  host: FeatureHost,
  uuid: string,
  record: Managed | null | undefined,
  before: Managed | null | undefined,
): Promise<void> {
  const textOf = (each: Managed | null | undefined): string | undefined =>
    each === undefined ? undefined : JSON.stringify(each);
  return host.store({
    collection: 'managedIndices',
    name: uuid,
    text: textOf(record),
    replaces: textOf(before) ?? null,
  });
}
