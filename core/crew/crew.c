/* How the processes of a run meet, share out the cores, and part. */
#include "post.h"

#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Where a process runs. */
typedef struct station {
    char host[64];
    cpu_set_t cores;
    uint32_t threads; /* 0 if run.threads is not given */
} station;

typedef struct share {
    uint32_t cores, threads;
} share;

static const station *station_of(const peer *it)
{
    return (const station *)letter_first(it->hello);
}

const char *peer_host(const peer *it)
{
    return it->hello ? station_of(it)->host : "an unknown machine";
}

static station own_station(const lode_run *run)
{
    station here;
    memset(&here, 0, sizeof here);
    gethostname(here.host, sizeof here.host - 1);
    if (sched_getaffinity(0, sizeof here.cores, &here.cores) != 0)
        for (size_t core = 0; core < run->cores && core < CPU_SETSIZE; core++)
            CPU_SET(core, &here.cores);
    here.threads = lode_has(run, "run.threads") ? run->threads : 0;
    return here;
}

/* Each core is divided among the processes that may run on it. */
static uint32_t fair_cores(const crew *it, const station *own)
{
    uint32_t users[CPU_SETSIZE] = {0};
    for (uint32_t i = 0; i < it->count; i++) {
        const station *other = station_of(&it->peers[i]);
        bool is_neighbour = strcmp(other->host, own->host) == 0;
        for (size_t core = 0; is_neighbour && core < CPU_SETSIZE; core++)
            users[core] += CPU_ISSET(core, &other->cores) != 0;
    }
    double sum = 0;
    for (size_t core = 0; core < CPU_SETSIZE; core++)
        sum += CPU_ISSET(core, &own->cores) ? 1.0 / users[core] : 0;
    return (uint32_t)fmax(1, floor(sum + 1e-6));
}

/* Appends each process's share. */
static lode_status gather(crew *it, const station *here, lode_buffer *shares)
{
    letter *own = it->peers[0].hello = malloc(sizeof *own + sizeof *here);
    if (!own)
        return LODE_NO_MEMORY;
    memcpy(letter_first(own), here, sizeof *here);
    for (uint32_t i = 1; i < it->count; i++) {
        while (!it->peers[i].hello && !it->peers[i].gone)
            post_wait(it);
        if (!it->peers[i].hello)
            return LODE_FAILED;
    }
    for (peer *each = it->peers; each < it->peers + it->count; each++) {
        const station *there = station_of(each);
        uint32_t cores = fair_cores(it, there);
        each->threads = there->threads ? there->threads : cores;
        each->slots = calloc((size_t)each->threads * TASKS_PER_WORKER, sizeof(slot));
        if (!each->slots)
            return LODE_NO_MEMORY;
        lode_buffer_add(shares, &(share){cores, each->threads}, sizeof(share));
    }
    return LODE_OK;
}

static lode_status take_share(crew *it, const share *shares)
{
    lode_run *run = it->run;
    run->cores = shares[it->index].cores;
    run->threads = shares[it->index].threads;
    run->all_threads = 0;
    for (uint32_t i = 0; i < it->count; i++) {
        run->first_worker += i < it->index ? shares[i].threads : 0;
        run->all_threads += shares[i].threads;
    }
    it->slots = calloc((size_t)run->threads * TASKS_PER_WORKER, sizeof(slot));
    return it->slots ? LODE_OK : LODE_NO_MEMORY;
}

static lode_status share_cores(crew *it)
{
    station here = own_station(it->run);
    lode_buffer shares = {0};
    lode_status status = LODE_OK;
    pthread_mutex_lock(&it->lock);
    if (it->index)
        post_send(it, 0, (letter){.kind = LETTER_HELLO, .first_size = sizeof here}, &here, NULL);
    else
        status = gather(it, &here, &shares);
    pthread_mutex_unlock(&it->lock);
    if (status == LODE_OK)
        status = lode_agree(it->run, &shares);
    if (status == LODE_OK)
        status = shares.at ? take_share(it, (const share *)shares.at) : LODE_FAILED;
    free(shares.at);
    return status;
}

static lode_status join(crew *it)
{
    lode_run *run = it->run;
    LODE_TRY(it->engine->join(it->self, &it->index, &it->count));
    run->is_launched = true;
    if (it->count == 1) {
        lode_note(run, "run.engine=%s found no other process, so this one does all the work",
                  it->engine->base.name);
        return LODE_OK;
    }
    run->follows = it->index > 0;
    run->defers_stops = run->follows;
    it->peers = calloc(it->count, sizeof *it->peers);
    LODE_TRY(it->peers ? post_start(it) : LODE_NO_MEMORY);
    LODE_TRY(share_cores(it));
    return crew_compare(run);
}

lode_status crew_open(lode_run *run)
{
    const lode_component *engine = NULL;
    LODE_TRY(registry_choose(run, LODE_ENGINE, "run.engine", &engine));
    if (!engine)
        LODE_TRY(lode_require(run, LODE_ENGINE, "local", &engine));
    crew *it = run->crew = calloc(1, sizeof *it);
    if (!it)
        return LODE_NO_MEMORY;
    *it = (crew){.run = run, .engine = (const lode_engine *)engine, .main_thread = pthread_self()};
    pthread_mutex_init(&it->lock, NULL);
    condition_init(&it->changed);
    condition_init(&it->arrived);
    condition_init(&it->tick);
    it->self = calloc(1, engine->self_size + 1);
    if (!it->self)
        return LODE_NO_MEMORY;
    if (engine->open)
        LODE_TRY(engine->open(it->self, run));
    return it->engine->join ? join(it) : LODE_OK;
}

bool crew_is_spread(const lode_run *run)
{
    return run->crew && run->crew->has_courier;
}

lode_status crew_check_input(lode_run *run, const char *path, const char *name)
{
    if (!crew_is_spread(run))
        return LODE_OK;
    struct stat info;
    bool is_stream = strcmp(path, "-") == 0 ||
                     (stat(path, &info) == 0 && !S_ISREG(info.st_mode) && !S_ISDIR(info.st_mode));
    if (!is_stream)
        return LODE_OK;
    return lode_fail(run, LODE_BAD_INPUT,
                     "%s: every process reads the whole input, so it cannot come through a pipe; "
                     "give a file that all of them can reach",
                     name);
}

lode_status crew_confirm(lode_run *run)
{
    if (run->crew->confirmed)
        return LODE_OK;
    run->crew->confirmed = true;
    return crew_compare(run);
}

bool lode_leads(const lode_run *run)
{
    return !run->follows;
}

lode_status lode_agree(lode_run *run, lode_buffer *bytes)
{
    LODE_TRY(lode_buffer_status(bytes));
    if (!crew_is_spread(run))
        return LODE_OK;
    crew *it = run->crew;
    letter *news = NULL;
    pthread_mutex_lock(&it->lock);
    if (run->follows)
        news = follow_expect(it, LETTER_AGREE);
    else if (!it->is_over)
        post_to_followers(it, (letter){.kind = LETTER_AGREE, .first_size = bytes->count}, bytes->at,
                          NULL);
    pthread_mutex_unlock(&it->lock);
    if (!news)
        return run->error != LODE_OK ? run->error : run->follows ? LODE_STOPPED : LODE_OK;
    bytes->count = 0;
    lode_buffer_add(bytes, letter_first(news), news->first_size);
    free(news);
    return lode_buffer_status(bytes);
}

static void see_off_followers(crew *it, lode_status status)
{
    lode_run *run = it->run;
    /* The cause comes first, before what the others make of the early end. */
    if (lode_is_error(status))
        lode_fail(run, status, "%s", lode_error_message(run, status));
    lead_dismiss(it, status != LODE_OK || run->reason > STOP_SATISFIED);
    for (uint32_t i = 1; i < it->count; i++)
        while (!it->peers[i].gone)
            post_wait(it);
    it->quit = true;
    for (uint32_t i = 1; i < it->count; i++)
        post_send(it, i, (letter){.kind = LETTER_BYE}, NULL, NULL);
    lode_report(run, "engine.processes", it->count);
    lode_report(run, "engine.threads", run->all_threads);
    lode_report(run, "engine.tasks_sent", (double)it->tasks_sent);
}

static lode_status part(crew *it, lode_status status)
{
    lode_run *run = it->run;
    pthread_mutex_lock(&it->lock);
    if (run->follows) {
        follow_mind(it);
        follow_leave(it, run->error != LODE_OK ? run->error : status);
        while (!it->peers[0].gone)
            post_wait(it);
    } else {
        see_off_followers(it, status);
    }
    pthread_mutex_unlock(&it->lock);
    post_stop(it);
    if (run->follows && !it->broken)
        return LODE_OK;
    return run->error != LODE_OK ? run->error : status;
}

static void crew_free(crew *it)
{
    bool is_cut_off = it->broken || (it->count > 1 && !it->has_courier);
    if (is_cut_off && it->engine->abandon)
        it->engine->abandon(it->self);
    if (it->self && it->engine->base.close)
        it->engine->base.close(it->self);
    for (uint32_t i = 0; it->peers && i < it->count; i++) {
        free(it->peers[i].hello);
        free(it->peers[i].slots);
    }
    tray_clear(&it->in_turn);
    tray_clear(&it->tasks);
    pthread_cond_destroy(&it->changed);
    pthread_cond_destroy(&it->arrived);
    pthread_cond_destroy(&it->tick);
    pthread_mutex_destroy(&it->lock);
    free(it->peers);
    free(it->slots);
    free(it->self);
    free(it);
}

lode_status crew_close(lode_run *run, lode_status status)
{
    if (crew_is_spread(run))
        status = part(run->crew, status);
    if (run->crew)
        crew_free(run->crew);
    run->crew = NULL;
    return status;
}
