/* `lode sweep`: its words, its steps, and what it tells at the end. */
#include "../commands/commands.h"
#include "sweep.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

/* In a larger sweep, --index leaves the tables to the process that finishes last. */
enum { FEW_RUNS = 1000 };

typedef enum action { ACTION_RUN, ACTION_INDEX, ACTION_LIST, ACTION_COUNT, ACTION_TABLE } action;

typedef struct request {
    action what;
    const char *index;
    const char *file; /* the first */
} request;

static lode_status take_option(lode_run *run, request *asked, char **argv, int argc, int *at)
{
    static const char *const options[] = {"", "--index", "--list", "--count", "--table"};
    const char *word = argv[*at];
    action what = ACTION_TABLE;
    while (what && strcmp(word, options[what]) != 0)
        what--;
    if (what == ACTION_INDEX)
        asked->index = *at + 1 < argc ? argv[++*at] : "";
    if (strncmp(word, "--index=", 8) == 0) {
        what = ACTION_INDEX;
        asked->index = word + 8;
    }
    if (!what)
        return lode_fail(run, LODE_BAD_INPUT,
                         "lode sweep takes no option '%s'; it has --index N, --list, --count and "
                         "--table, and settings such as sweep.jobs=4 and sweep.folder=DIR",
                         word);
    if (asked->what)
        return lode_fail(run, LODE_BAD_INPUT, "give only one of %s and %s", options[asked->what],
                         options[what]);
    asked->what = what;
    return LODE_OK;
}

static lode_status read_words(sweep *it, request *asked, int argc, char **argv)
{
    for (int i = 0; i < argc; i++) {
        bool is_option = argv[i][0] == '-' && argv[i][1];
        LODE_TRY(is_option ? take_option(it->run, asked, argv, argc, &i)
                           : lode_configure(it->run, argv[i]));
        if (!is_option && !asked->file && !lode_is_setting(argv[i]))
            asked->file = argv[i];
    }
    const char *name =
        asked->file && strcmp(asked->file, "-") != 0 ? basename(asked->file) : "lode";
    size_t length = strlen(name);
    it->name = strndup(name, length > 4 && strcasecmp(name + length - 4, ".ini") == 0 ? length - 4
                                                                                      : length);
    return it->name ? LODE_OK : LODE_NO_MEMORY;
}

static lode_status print(sweep *it, action what)
{
    lode_buffer text = {0};
    lode_status status = LODE_OK;
    if (what == ACTION_COUNT) {
        lode_buffer_printf(&text, "%zu\n", it->trials.count);
    } else {
        folder_look(it);
        status = rehearse(it, false);
        if (status == LODE_OK)
            status = note_odd_settings(it);
        if (status == LODE_OK)
            status = table_of_runs(it, false, &text);
    }
    if (status == LODE_OK)
        status = file_store(it->run, NULL, &text);
    free(text.at);
    return status;
}

static lode_status note_oddities(const sweep *it)
{
    LODE_TRY(note_odd_settings(it));
    size_t strays = folder_strays(it);
    if (strays)
        lode_note(it->run,
                  "%s holds %zu runs of other settings or other input; they are kept, and left out "
                  "of the tables",
                  it->folder, strays);
    return LODE_OK;
}

static lode_status prepare_folder(sweep *it, const request *asked, size_t first)
{
    if (asked->what == ACTION_INDEX) {
        it->trials.at[first].outcome = outcome_load(it, &it->trials.at[first], PRODUCT_RUN);
        return folder_create(it);
    }
    folder_look(it);
    LODE_TRY(rehearse(it, true));
    LODE_TRY(note_oddities(it));
    return folder_update(it);
}

/* The last runs are the likeliest to be pending. */
static bool has_pending(const sweep *it)
{
    for (size_t i = it->trials.count; i-- > 0;)
        if (access(product_path(it, &it->trials.at[i], PRODUCT_RUN, "outcome.json").at, F_OK) != 0)
            return true;
    return false;
}

static lode_status sum_up(const sweep *it, size_t first, size_t count)
{
    size_t finished = 0;
    size_t stopped = 0;
    size_t failed = 0;
    for (const trial *one = it->trials.at + first; one < it->trials.at + first + count; one++) {
        finished += outcome_is_final(one->outcome, one);
        stopped += outcome_is(one->outcome, "stopped");
        failed += *trial_complaint(one) != '\0';
    }
    lode_note(it->run, "%zu of %zu runs are finished; the table is %s/results.csv", finished, count,
              it->folder);
    if (stopped)
        lode_note(it->run, "a limit cut %zu of them short", stopped);
    if (lode_interrupted(it->run) && finished < count) {
        lode_note(it->run, "the same command goes on with the rest");
        return LODE_STOPPED;
    }
    if (failed)
        return lode_fail(
            it->run, LODE_FAILED,
            "%zu of the runs failed; the column `message` says why, and running the sweep "
            "tries them again",
            failed);
    return stopped ? LODE_STOPPED : LODE_OK;
}

static lode_status choose_trials(const sweep *it, const request *asked, size_t *first,
                                 size_t *count)
{
    const lode_param range = {.type = LODE_INT, .min = 1, .max = (double)it->trials.count};
    parsed_value index = {.integer = 1};
    if (asked->what == ACTION_INDEX && !value_parse(&range, asked->index, &index))
        return lode_fail(it->run, LODE_BAD_INPUT,
                         "--index takes a run's number, from 1 to %zu, not '%s'", it->trials.count,
                         asked->index);
    *first = index.integer - 1;
    *count = asked->what == ACTION_INDEX ? 1 : it->trials.count;
    return LODE_OK;
}

/* Other processes wait here until the leader has found the sweep sound. */
static lode_status begin_together(sweep *it, size_t first)
{
    struct {
        double began;
        uint64_t runs;
    } own = {it->began, first}, leader;
    for (const trial *one = it->trials.at; one < it->trials.at + it->trials.count; one++)
        own.runs = lode_mix(own.runs) ^
                   lode_hash(one->ids[PRODUCT_RUN].at, strlen(one->ids[PRODUCT_RUN].at));
    lode_buffer bytes = {0};
    lode_buffer_add(&bytes, &own, sizeof own);
    lode_status status = lode_agree(it->run, &bytes);
    memcpy(&leader, status == LODE_OK ? bytes.at : (char *)&own, sizeof leader);
    free(bytes.at);
    it->began = leader.began;
    if (leader.runs != own.runs)
        return lode_fail(it->run, LODE_BAD_INPUT,
                         "its sweep has other settings or input than that of process 0");
    if (status == LODE_OK && access(it->folder, W_OK) != 0)
        return lode_fail(it->run, LODE_BAD_INPUT,
                         "cannot write in %s; all processes must share the sweep's folder",
                         it->folder);
    return status;
}

static lode_status run_trials(sweep *it, const request *asked)
{
    size_t first = 0;
    size_t count = 0;
    LODE_TRY(choose_trials(it, asked, &first, &count));
    if (lode_leads(it->run))
        LODE_TRY(prepare_folder(it, asked, first));
    LODE_TRY(begin_together(it, first));
    lode_status status = conduct(it, first, count);
    if (lode_is_error(status) || !lode_leads(it->run))
        return status;
    if (asked->what != ACTION_INDEX || it->trials.count <= FEW_RUNS || !has_pending(it))
        LODE_TRY(folder_update(it));
    return status;
}

static lode_status run_job(sweep *it, const request *asked)
{
    char jobs[24];
    it->jobs = asked->what == ACTION_INDEX ? 1 : it->jobs;
    snprintf(jobs, sizeof jobs, "%" PRIu64, it->jobs);
    LODE_TRY(lode_set(it->run, "run.threads", jobs));
    lode_status status = lode_open_workers(it->run);
    if (status == LODE_OK)
        status = run_trials(it, asked);
    bool leads = lode_leads(it->run);
    status = lode_close_workers(it->run, status);
    if (lode_is_error(status) || !leads)
        return status;
    size_t first = 0;
    size_t count = 0;
    LODE_TRY(choose_trials(it, asked, &first, &count));
    return sum_up(it, first, count);
}

static lode_status run_sweep(sweep *it, int argc, char **argv)
{
    request asked = {0};
    LODE_TRY(read_words(it, &asked, argc, argv));
    LODE_TRY(axes_read(it));
    LODE_TRY(trials_list(it));
    if (asked.what == ACTION_LIST || asked.what == ACTION_COUNT)
        return print(it, asked.what);
    if (asked.what != ACTION_TABLE)
        return run_job(it, &asked);
    LODE_TRY(note_oddities(it));
    LODE_TRY(folder_update(it));
    return sum_up(it, 0, it->trials.count);
}

static lode_status sweep_main(lode_run *run, int argc, char **argv)
{
    if (!argc)
        return lode_fail(run, LODE_BAD_INPUT, "usage: lode sweep %s", sweep_command.usage);
    sweep it = {.run = run, .began = wall_clock()};
    lode_status status = run_sweep(&it, argc, argv);
    trials_free(&it);
    axes_free(&it);
    files_free(&it);
    json_decref(it.manifest);
    free(it.name);
    free(it.folder);
    return status;
}

static const lode_param params[] = {
    {"sweep.folder", LODE_PATH,
     .help = "where the sweep goes; NAME.sweep in the current folder, after the INI file"},
    {"sweep.repeats", LODE_INT, "1", .min = 1, .max = MOST_RUNS,
     .help = "runs of each setting, with seeds from run.seed on, or from 1"},
    {"sweep.together", LODE_TEXT,
     .help = "listed keys that take their first values together, then their second, and so on"},
    {"sweep.jobs", LODE_INT, "1", .min = 1, .max = 1024,
     .help = "runs at once, which then share the cores and disturb each other's times"},
    {"sweep.generate", LODE_TEXT,
     .help = "without input.path, the kind of input that `lode generate` is to make"},
    {0}};

const lode_command sweep_command = {
    .base = {LODE_IS(lode_command, LODE_COMMAND), .name = "sweep",
             .help = "run every combination of the values in [sweep], and gather them in one table",
             .params = params},
    .usage = "FILE.ini [section.key=value ...] [--list | --count | --index N | --table]",
    .main = sweep_main};
