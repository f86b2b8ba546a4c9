/* The letters between the leader and its followers, and what each knows of the other. */
#ifndef CORE_POST_H
#define CORE_POST_H

#include "crew.h"

#include <lode/engine.h>

enum {
    TASKS_PER_WORKER = 3,   /* the most that a follower holds: short ones are sent ahead */
    RECEIPT_BYTES = 1 << 20 /* a follower tells whenever it has taken in this much more */
};

typedef enum letter_kind {
    /* From the leader, and read in turn. */
    LETTER_AGREE,   /* bytes for lode_agree() */
    LETTER_BEGIN,   /* `number` describes the job; `flag` if the run is stopping */
    LETTER_DELIVER, /* draws and, with `flag`, the reply of task `number` */
    LETTER_END,     /* the job's status and the total steps; `flag` if the run is stopping */
    /* From the leader, and heeded at once. */
    LETTER_TASK,   /* the piece of task `number`, for `slot` */
    LETTER_GRANT,  /* output from `slot` has found room; `flag` if that task is too far ahead */
    LETTER_HUNGER, /* a worker is idle */
    LETTER_STOP,   /* the running tasks are to end */
    LETTER_LAST,   /* nothing follows to be read in turn; with `flag`, do not read the rest */
    LETTER_BYE,
    /* From a follower. */
    LETTER_HELLO,   /* its station */
    LETTER_READY,   /* `slot` workers have come to job `number` */
    LETTER_OUTPUT,  /* `number` results from `slot`, as draws or text */
    LETTER_SPLIT,   /* a piece from `slot`; `flag` if it is to be parked */
    LETTER_RESULT,  /* the last output, the reply and the status; `flag` if it took little time */
    LETTER_RECEIPT, /* for `number` bytes of deliveries */
    LETTER_NOTE,
    LETTER_ASK,  /* to stop for `reason`; `flag` if the search is over */
    LETTER_GONE, /* its status, and the message if that is an error */
    /* From either. */
    LETTER_BEAT /* `flag` asks for one in return */
} letter_kind;

/* Two runs of bytes follow this head, both aligned. All processes are of one kind of machine. */
typedef struct letter {
    _Alignas(16) struct letter *next; /* in the tray that it waits in */
    letter_kind kind;
    uint32_t slot;
    uint64_t number;
    step_totals steps;
    lode_status status;
    stop_reason reason;
    uint64_t flag;
    size_t first_size, second_size;
} letter;

static inline char *letter_first(letter *it)
{
    return (char *)(it + 1);
}

static inline size_t letter_offset(const letter *it)
{
    return sizeof *it + (it->first_size + 15) / 16 * 16;
}

static inline char *letter_second(letter *it)
{
    return (char *)it + letter_offset(it);
}

static inline size_t letter_size(const letter *it)
{
    return letter_offset(it) + it->second_size;
}

typedef struct tray {
    letter *first, *last;
} tray;

void tray_put(tray *it, letter *added);
/* The caller frees it; NULL if there is none. */
letter *tray_take(tray *it);
void tray_clear(tray *it);

/* A task that a follower holds. */
typedef struct slot {
    segment *segment;   /* in the leader; NULL if the slot is free */
    uint32_t ungranted; /* letters of output that have no answer yet */
    bool ahead;         /* in the follower, as the last answer said */
} slot;

typedef struct peer {
    bool gone;
    double silent, unwritten; /* seconds since a letter from it, and to it */
    /* The rest is what the leader knows of a follower. */
    double unanswered; /* seconds since it was asked for a sign of life */
    letter *hello;
    slot *slots;
    uint32_t threads, held;
    uint32_t ready_workers;
    uint64_t ready_job;
    uint64_t unreceipted; /* bytes */
    bool is_quick, was_asked;
} peer;

typedef struct crew {
    lode_run *run;
    const lode_engine *engine;
    void *self;
    uint32_t index, count;
    peer *peers; /* by index; a follower knows only the leader */

    /* One lock covers the engine, all of this, and the schedule of a job. */
    pthread_mutex_t lock;
    pthread_cond_t changed; /* for those who wait for work, or for a letter */
    pthread_cond_t arrived; /* for the thread that delivers */
    pthread_cond_t tick;
    pthread_t courier;
    bool has_courier, quit;
    bool is_polled; /* by an idle thread */
    double last_letter;

    bool broken;  /* letters are lost, or a process is */
    bool is_over; /* LETTER_LAST has been sent, or read */
    bool confirmed;
    uint64_t job; /* the number of the current or last job */
    schedule *schedule;

    /* In the leader. */
    pthread_t deliverer;
    bool has_deliverer, told_stop;
    double stop_waited;
    uint64_t tasks_sent;

    /* In a follower. */
    pthread_t main_thread;
    tray in_turn, tasks;
    slot *slots;
    uint64_t unreceipted;
    bool has_left;
} crew;

/* All but the first two need the lock. */
lode_status post_start(crew *it);
void post_stop(crew *it);

/* A failure breaks the crew, and fails the run. */
void post_send(crew *it, uint32_t to, letter head, const void *first, const void *second);
void post_to_followers(crew *it, letter head, const void *first, const void *second);
void post_fetch(crew *it);
/* Waits a short while for `changed`. One waiting thread at a time fetches letters. */
void post_wait(crew *it);
void post_break(crew *it, lode_status status);

/* These take over the letter. */
void lead_receive(crew *it, uint32_t from, letter *news);
void follow_receive(crew *it, letter *news);

/* What each side does as time passes. */
void lead_mind(crew *it, double seconds);
void follow_mind(crew *it);

/* Expects nothing more of a follower, and ends the tasks that it held. */
void lead_forget(crew *it, peer *gone);
/* Sends LETTER_LAST, after which the leader works alone. */
void lead_dismiss(crew *it, bool at_once);

/* The next letter to be read in turn, which must be of this kind; NULL once the run has ended. */
letter *follow_expect(crew *it, letter_kind kind);
/* Sends LETTER_GONE, unless it has been sent. */
void follow_leave(crew *it, lode_status status);

/* The name of a follower's machine. */
const char *peer_host(const peer *it);

/* What must be the same in all processes for a task to mean the same. */
uint64_t job_digest(const lode_run *run, const lode_job *job);

/* Refuses settings, plugins or input that are not the leader's. */
lode_status crew_compare(lode_run *run);

#endif
