/* The `mpi` engine: messages between the ranks of MPI_COMM_WORLD. No call here blocks in MPI once
 * the ranks have met, since MPI would spin on a core meanwhile. */
#include <lode/engine.h>

#include <limits.h>
#include <mpi.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

typedef struct transfer {
    MPI_Request request;
    void *message;
    int size, rank;
} transfer;

typedef LODE_ARRAY(transfer) transfers;

typedef struct mpi {
    lode_run *run;
    MPI_Comm ranks;
    bool has_claim, has_ranks;
    transfers sending, receiving; /* in the order they began */
} mpi;

/* MPI starts and ends once in a process, however many runs use it in turn. */
static struct {
    atomic_bool in_use, abandoned;
    pid_t starter;
} process;

/* Ending waits for all ranks. Without it, the launcher ends the others. */
static void end_mpi(void)
{
    int has_ended = 0;
    if (process.abandoned || process.starter != getpid())
        return;
    MPI_Finalized(&has_ended);
    if (!has_ended)
        MPI_Finalize();
}

static lode_status check(const mpi *it, int code)
{
    if (code == MPI_SUCCESS)
        return LODE_OK;
    char text[MPI_MAX_ERROR_STRING] = "";
    int length = 0;
    MPI_Error_string(code, text, &length);
    return lode_fail(it->run, LODE_FAILED, "MPI failed: %s", text);
}

static lode_status start_mpi(const mpi *it)
{
    int has_started = 0;
    int has_ended = 0;
    int threading = 0;
    MPI_Initialized(&has_started);
    MPI_Finalized(&has_ended);
    if (has_ended || process.abandoned)
        return lode_fail(it->run, LODE_FAILED, "MPI has ended in this process, and cannot restart");
    if (!has_started) {
        LODE_TRY(check(it, MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &threading)));
        process.starter = getpid();
        if (atexit(end_mpi) != 0)
            return LODE_NO_MEMORY;
    }
    MPI_Query_thread(&threading);
    return threading >= MPI_THREAD_SERIALIZED
               ? LODE_OK
               : lode_fail(it->run, LODE_FAILED,
                           "run.engine=mpi needs MPI to be started with MPI_THREAD_SERIALIZED");
}

static lode_status open_mpi(void *self, lode_run *run)
{
    mpi *it = self;
    it->run = run;
    it->has_claim = !atomic_exchange(&process.in_use, true);
    if (!it->has_claim)
        return lode_refuse(run, "run.engine",
                           "another run in this process is using MPI; set run.engine=local");
    return start_mpi(it);
}

static lode_status join(void *self, uint32_t *index, uint32_t *count)
{
    mpi *it = self;
    int rank = 0;
    int size = 0;
    LODE_TRY(check(it, MPI_Comm_dup(MPI_COMM_WORLD, &it->ranks)));
    it->has_ranks = true;
    MPI_Comm_set_errhandler(it->ranks, MPI_ERRORS_RETURN);
    MPI_Comm_rank(it->ranks, &rank);
    MPI_Comm_size(it->ranks, &size);
    *index = (uint32_t)rank;
    *count = (uint32_t)size;
    return LODE_OK;
}

static lode_status test(const mpi *it, transfer *which, bool *is_done)
{
    int flag = 0;
    LODE_TRY(check(it, MPI_Test(&which->request, &flag, MPI_STATUS_IGNORE)));
    *is_done = flag;
    return LODE_OK;
}

/* Only the oldest is asked, so that a long line costs no more than a short one. */
static lode_status release_sent(mpi *it)
{
    transfers *all = &it->sending;
    size_t done = 0;
    lode_status status = LODE_OK;
    for (bool is_done = true; status == LODE_OK && is_done && done < all->count; done += is_done) {
        is_done = false;
        status = test(it, &all->at[done], &is_done);
        if (is_done)
            free(all->at[done].message);
    }
    all->count -= done;
    if (done)
        memmove(all->at, all->at + done, all->count * sizeof *all->at);
    return status;
}

/* NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it knows MPI_Wait, but not MPI_Test */

static lode_status start_sending(mpi *it, uint32_t to, void *message, size_t size)
{
    if (size > INT_MAX)
        return lode_fail(it->run, LODE_FAILED, "a task's reply is larger than MPI's 2 GB");
    LODE_TRY(LODE_RESERVE(it->sending, it->sending.count + 1));
    transfer *added = &it->sending.at[it->sending.count];
    added->message = message;
    LODE_TRY(
        check(it, MPI_Isend(message, (int)size, MPI_BYTE, (int)to, 0, it->ranks, &added->request)));
    it->sending.count++;
    return LODE_OK;
}

static lode_status send_message(void *self, uint32_t to, void *message, size_t size)
{
    lode_status status = start_sending(self, to, message, size);
    if (status != LODE_OK)
        free(message);
    return status;
}

/* Gives LODE_DONE if no new message has been announced. */
static lode_status start_receiving(mpi *it)
{
    int found = 0;
    MPI_Status about;
    LODE_TRY(check(it, MPI_Iprobe(MPI_ANY_SOURCE, 0, it->ranks, &found, &about)));
    if (!found)
        return LODE_DONE;
    LODE_TRY(LODE_RESERVE(it->receiving, it->receiving.count + 1));
    transfer *added = &it->receiving.at[it->receiving.count];
    MPI_Get_count(&about, MPI_BYTE, &added->size);
    added->rank = about.MPI_SOURCE;
    added->message = malloc((size_t)added->size + 1);
    if (!added->message)
        return LODE_NO_MEMORY;
    it->receiving.count++;
    return check(it, MPI_Irecv(added->message, added->size, MPI_BYTE, added->rank, 0, it->ranks,
                               &added->request));
}

static lode_status receive_message(void *self, uint32_t *from, void **message, size_t *size)
{
    mpi *it = self;
    transfers *all = &it->receiving;
    LODE_TRY(release_sent(it));
    /* A probe that finds nothing has fetched what the next one will find. */
    for (int misses = 0; misses < 2;) {
        lode_status status = start_receiving(it);
        if (lode_is_error(status))
            return status;
        misses += status == LODE_DONE;
    }
    bool is_done = false;
    if (all->count)
        LODE_TRY(test(it, all->at, &is_done));
    if (!is_done)
        return LODE_DONE;
    *from = (uint32_t)all->at->rank;
    *message = all->at->message;
    *size = (size_t)all->at->size;
    memmove(all->at, all->at + 1, --all->count * sizeof *all->at);
    return LODE_OK;
}

/* NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker) */

static void abandon(void *self)
{
    (void)self;
    process.abandoned = true;
}

/* Messages that are abandoned on their way still belong to MPI. */
static void close_mpi(void *self)
{
    mpi *it = self;
    while (!process.abandoned && release_sent(it) == LODE_OK && it->sending.count)
        nanosleep(&(struct timespec){.tv_nsec = 100000}, NULL);
    if (it->has_ranks && !process.abandoned)
        MPI_Comm_free(&it->ranks);
    free(it->sending.at);
    free(it->receiving.at);
    if (it->has_claim)
        process.in_use = false;
}

static const lode_engine mpi_engine = {.base = {LODE_IS(lode_engine, LODE_ENGINE), .name = "mpi",
                                                .help = "all the processes that mpirun started",
                                                .self_size = sizeof(mpi), .open = open_mpi,
                                                .close = close_mpi},
                                       .join = join,
                                       .send = send_message,
                                       .receive = receive_message,
                                       .abandon = abandon};

LODE_PLUGIN("mpi", PACKAGE_VERSION, &mpi_engine.base);
