/** Notices a server that is alive but no longer answers. */

const BEAT_SECONDS = 3;
const MOST_MISSED_BEATS = 5;
export const SILENT_SECONDS = BEAT_SECONDS * MOST_MISSED_BEATS;

/**
 * Keeps one ping under way, and calls `onChange` when the server falls silent and when it answers again. Returns a
 * function that stops it. Beats are counted, not time, so a computer that has slept raises no alarm.
 */
export function watchPulse(ping: () => Promise<unknown>, onChange: (isSilent: boolean) => void): () => void {
  let missed: number | undefined;
  let isStopped = false;
  // An error is an answer too.
  const answered = () => {
    if (!isStopped && (missed ?? 0) >= MOST_MISSED_BEATS) onChange(false);
    missed = undefined;
  };
  const timer = setInterval(() => {
    if (missed === undefined) {
      missed = 0;
      ping().then(answered, answered);
    } else if (++missed === MOST_MISSED_BEATS) {
      onChange(true);
    }
  }, BEAT_SECONDS * 1000);
  return () => {
    isStopped = true;
    clearInterval(timer);
  };
}
