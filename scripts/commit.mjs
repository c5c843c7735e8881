import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

/** The checkout's commit, with `.modified` if its files differ from that. Empty without git, or inside another project's checkout. */
export function commitOfCheckout() {
  if (!existsSync('.git')) return '';
  const git = (...args) => spawnSync('git', ['--no-optional-locks', ...args], { encoding: 'utf8' });
  const [head, changes] = [git('rev-parse', '--short=10', 'HEAD'), git('status', '--porcelain')];
  if (head.status !== 0 || changes.status !== 0) return '';
  return head.stdout.trim() + (changes.stdout ? '.modified' : '');
}
