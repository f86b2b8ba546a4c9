/* The processes of one run, as the rest of the core sees them.
 *
 * Every process runs the sampler and keeps the queue, so a job's context is there in each without
 * being sent. The leader hands out the tasks and passes what they yield on to all, in the order of
 * delivery. So all stay in step, as long as they also stop at the same place: during the search a
 * limit or an interrupt takes effect only within a job, and the job's end tells of it. */
#ifndef CORE_CREW_H
#define CORE_CREW_H

#include "../engine/schedule.h"

#include <lode/engine.h>

extern const lode_engine local_engine;

/* Opens run.engine. With a `join` it sets run->crew, and leaves one seed and one count of workers
 * in all processes. */
lode_status crew_open(lode_run *run);

/* Waits for the others, and closes the engine. The leader gives an error if any has failed; the
 * others give LODE_OK unless they could not tell it. */
lode_status crew_close(lode_run *run, lode_status status);

/* Refuses an input that only one process could read. */
lode_status crew_check_input(lode_run *run, const char *path, const char *name);

/* Whether there are other processes. */
bool crew_is_spread(const lode_run *run);

/* Before each job. The first time, it holds the input and the settings to the leader's. */
lode_status crew_confirm(lode_run *run);

/* Lets a busy worker fetch letters, if it has not just done so. Without the schedule's lock. */
void crew_glance(lode_worker *worker);

/* Passes a follower's note on, unless the leader makes it too. */
void crew_pass_note(lode_run *run, const char *text);

/* ---- The leader's side of a job; all but the first and the last need the schedule's lock ---- */

void lead_begin(schedule *s);
/* Gives tasks to followers that have room, and asks for pieces if some are idle. */
void lead_dispatch(schedule *s);
/* Waits for a change, and fetches letters meanwhile. */
void lead_wait(schedule *s);
void lead_fetch(schedule *s);
/* Sends all followers what is about to be delivered. It may wait for a slow one. */
void lead_mirror(schedule *s, const batch *due, const segment *replying);
void lead_end(schedule *s);

/* ---- A follower's side ---- */

lode_status follow_job(lode_run *run, const lode_job *job);
void follow_flush(lode_worker *worker);
void follow_split(lode_worker *worker, const void *piece, size_t size);

#endif
