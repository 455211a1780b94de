import type { Action } from '../backend/actions.ts';
import type { Call, Reply } from '../backend/backend.ts';
import type { Feature, FeatureHost } from '../backend/feature-host.ts';
import { dryRun } from './dry-run.ts';
import { explainPhases, removePhases } from './elastic/index-actions.ts';
import * as elastic from './elastic/policy-actions.ts';
import { explain } from './explain.ts';
import { addPolicy, changePolicy, removePolicy, retryPolicy } from './index-actions.ts';
import { Indices } from '../backend/indices.ts';
import { deletePolicy, getPolicies, putPolicy } from './policy-actions.ts';
import { Runner } from './runner.ts';

const ACTIONS: Partial<Record<Action, (call: Call, host: FeatureHost, indices: Indices) => Reply | Promise<Reply>>> = {
  'ism.putPolicy': putPolicy,
  'ism.getPolicies': getPolicies,
  'ism.deletePolicy': deletePolicy,
  'ism.add': addPolicy,
  'ism.remove': removePolicy,
  'ism.changePolicy': changePolicy,
  'ism.retry': retryPolicy,
  'ism.explain': explain,
  'ism.dryRun': dryRun,
  'ilm.status': elastic.status,
  'ilm.putPolicy': elastic.putPolicy,
  'ilm.getPolicies': elastic.getPolicies,
  'ilm.deletePolicy': elastic.deletePolicy,
  'ilm.explain': explainPhases,
  'ilm.remove': removePhases,
};
const LOOK_MILLIS = 500;

/** Policies that roll indices over, change them as they age and finally delete them. */
export const withLifecycle: Feature = (below, host) => {
  const indices = new Indices(below);
  const runner = new Runner(indices, host);
  // The job begins with the first policy, which another gateway may be given.
  const timer = setInterval(() => {
    const { ismPolicies, lifecyclePolicies, managedIndices } = host.state;
    if (ismPolicies.size + lifecyclePolicies.size + managedIndices.size === 0) return;
    clearInterval(timer);
    host.runInBackground(runner);
  }, LOOK_MILLIS).unref();
  return {
    execute(call) {
      const action = ACTIONS[call.action];
      return action ? Promise.resolve().then(() => action(call, host, indices)) : below.execute(call);
    },
    close() {
      clearInterval(timer);
      runner.stop();
      return below.close();
    },
  };
};
