/* `lode check-plugin`: loads the file, runs the checks of each component, and reports. */
#include "check.h"

#include <lode/sink.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

typedef struct audit {
    lode_run *run;
    lode_run *loaded; /* holds the plugin, and the user's input */
    const char *path;
    lode_buffer plugins;
    LODE_ARRAY(char *) settings;
    exam exam;
    finding finding;
    const check *check;
    lode_sink *sink;
    lode_buffer line;
    unsigned counts[SKIPPED + 1];
} audit;

/* ---- In the child ---- */

/* The user's input stands in for a trial's only if it is of the same sort. */
static bool suits(const exam *it, const trial *each)
{
    const lode_data *own = it->own_data;
    return !(it->subject->needs & each->lacks & ~(own ? LODE_CLASSES : 0)) &&
           (!own || (!each->directed && each->uncertain == (own->probability != NULL) &&
                     own->itemsets == !!(each->lacks & LODE_GRAPHS)));
}

static lode_status choose_space(audit *it)
{
    exam *own = &it->exam;
    const char *asked = lode_text(it->loaded, "run.space");
    /* A preset's list leaves the choice to the input. */
    asked = asked && strchr(asked, ' ') ? NULL : asked;
    own->space = own->subject->kind == LODE_SPACE
                     ? own->subject
                     : lode_find(it->loaded, LODE_SPACE, asked ? asked : own->trial->space);
    if (!own->space)
        return unsuited(own, "there is no space '%s' to try it on",
                        asked ? asked : own->trial->space);
    /* Without a word, so that the reason given is that of a trial that might have suited. */
    lode_traits of_spaces = LODE_OCCURRENCES | LODE_DELEGATES | LODE_QUICK;
    return !asked && own->subject->needs & of_spaces & ~own->space->offers ? LODE_BAD_INPUT
                                                                           : LODE_OK;
}

static lode_status run_trial(audit *it, const trial *each)
{
    exam *own = &it->exam;
    lode_data *built = NULL;
    own->trial = each;
    LODE_TRY(choose_space(it));
    if (!own->own_data)
        LODE_TRY(trial_build(each, &built));
    own->data = built ? built : own->own_data;
    snprintf(own->finding->input, sizeof own->finding->input, "%s; space: %s",
             built ? each->title : "yours", own->space->name);
    lode_status status = it->check->run(own);
    if (built)
        lode_data_free(built);
    return status;
}

static void run_check(void *context)
{
    audit *it = context;
    exam *own = &it->exam;
    bool has_run = false;
    for (int spare = 0; spare < 2; spare++) {
        for (const trial *each = trials; each->title; each++) {
            if (each->is_spare != spare || !suits(own, each) ||
                (spare && it->check->is_costly && own->finding->cases))
                continue;
            lode_status status = run_trial(it, each);
            has_run |= status == LODE_OK;
            if (status != LODE_OK && status != LODE_BAD_INPUT) {
                fault(own, "%s", status == LODE_NO_MEMORY ? "out of memory" : "it stopped the run");
                return;
            }
        }
    }
    if (has_run)
        *own->finding->text = '\0';
    unsuited(own, "%s; try an input.path and settings that suit it",
             has_run ? "its runs gave no results" : "no input here has all that it needs");
    own->finding->verdict = own->finding->cases ? PASSED : SKIPPED;
}

/* ---- Loading ---- */

static lode_status load(audit *it)
{
    it->loaded = lode_run_new(NULL);
    if (!it->loaded)
        return LODE_NO_MEMORY;
    LODE_TRY(lode_set(it->loaded, "run.seed", "1"));
    LODE_TRY(apply_settings(it->loaded, it->settings.at));
    const char *others = lode_text(it->loaded, "run.plugins");
    lode_buffer_printf(&it->plugins, "%s:%s", it->path, others ? others : "");
    it->exam.plugins = lode_buffer_text(&it->plugins);
    LODE_TRY(lode_buffer_status(&it->plugins));
    LODE_TRY(lode_set(it->loaded, "run.plugins", it->exam.plugins));
    LODE_TRY(lode_check_settings(it->loaded));
    /* This loads every other plugin, which shows up a name that is taken. */
    const lode_component *found = NULL;
    lode_plugin_at(it->loaded, SIZE_MAX);
    LODE_TRY(lode_require(it->loaded, LODE_SAMPLER, "exhaustive", &found));
    if (*lode_error_message(it->loaded, LODE_OK))
        return LODE_BAD_INPUT;
    it->exam.seed = lode_int(it->loaded, "run.seed");
    LODE_TRY(lode_set(it->run, "check.time_limit", lode_text(it->loaded, "check.time_limit")));
    return lode_check_settings(it->run);
}

static void try_loading(void *context)
{
    audit *it = context;
    load(it);
    it->exam.finding->verdict = PASSED;
}

/* A plugin's code can run as it is loaded, so a child goes first. */
static lode_status load_safely(audit *it)
{
    LODE_TRY(isolate(it->run, &it->exam, try_loading, it));
    if (it->finding.verdict != PASSED)
        return lode_fail(it->run, LODE_FAILED, "%s: as it was loaded, %s", it->path,
                         it->finding.text);
    lode_status status = load(it);
    if (status == LODE_OK && lode_has(it->loaded, "input.path"))
        status = lode_load_input(it->loaded);
    if (status == LODE_OK)
        it->exam.own_data = lode_run_data(it->loaded);
    if (status == LODE_OK || !it->loaded)
        return status;
    return lode_fail(it->run, status, "%s", lode_error_message(it->loaded, status));
}

/* ---- The report ---- */

/* Labels and names are the user's, and must not steer the terminal. */
static lode_status end_line(audit *it)
{
    for (size_t i = 0; i < it->line.count; i++)
        if ((unsigned char)it->line.at[i] < ' ' || it->line.at[i] == 0x7f)
            it->line.at[i] = '?';
    lode_buffer_puts(&it->line, "\n");
    size_t size = it->line.count;
    it->line.count = 0;
    LODE_TRY(lode_buffer_status(&it->line));
    return lode_sink_write(it->sink, it->line.at, size);
}

static lode_status report(audit *it, const char *name, verdict outcome, const char *text)
{
    static const char *const words[] = {
        [PASSED] = "ok", [FAILED] = "FAILED", [SKIPPED] = "not checked"};
    it->counts[outcome]++;
    lode_buffer_printf(&it->line, "  %-14s %s: %s", name, words[outcome], text);
    if (outcome == PASSED)
        lode_buffer_printf(&it->line, " (%" PRIu64 " %s)", it->finding.cases, it->check->cases);
    const lode_component *subject = it->exam.subject;
    if (outcome == FAILED && subject->open && !subject->self_size && strstr(text, "crashed"))
        lode_buffer_puts(&it->line, "; if `open` writes to `self`, give its self_size");
    if (outcome == FAILED)
        lode_buffer_printf(&it->line, " (input: %s)", it->finding.input);
    return end_line(it);
}

static lode_status check_component(audit *it, const lode_component *subject)
{
    static const check *const checks[] = {[LODE_SPACE] = space_checks,
                                          [LODE_SCORE] = score_checks,
                                          [LODE_SAMPLER] = sampler_checks,
                                          [LODE_QUEUE] = queue_checks,
                                          [LODE_CANON] = canon_checks};
    lode_buffer_printf(&it->line, "%s %s", lode_kind_name(subject->kind), subject->name);
    LODE_TRY(end_line(it));
    if (subject->kind > LODE_CANON)
        return report(it, "behaviour", SKIPPED, "only its declaration is, for this kind");
    it->exam.subject = subject;
    it->finding.hung = false;
    for (it->check = checks[subject->kind]; it->check->name; it->check++) {
        const check *each = it->check;
        const char *exemption = each->exemption ? each->exemption(subject) : NULL;
        if (exemption || it->finding.hung) {
            LODE_TRY(report(it, each->name, SKIPPED, exemption ? exemption : "it hung before"));
            continue;
        }
        LODE_TRY(isolate(it->run, &it->exam, run_check, it));
        verdict outcome = it->finding.verdict;
        LODE_TRY(
            report(it, each->name, outcome, outcome == PASSED ? each->claim : it->finding.text));
    }
    return LODE_OK;
}

static lode_status check_all(audit *it)
{
    LODE_TRY(load_safely(it));
    LODE_TRY(lode_sink_open(it->run, NULL, &it->sink));
    /* The first is the core. The registry's copy of a vtable has all of today's slots. */
    for (const lode_component *const *each = lode_plugin_at(it->loaded, 1)->components; *each;
         each++)
        LODE_TRY(check_component(it, lode_find(it->loaded, (*each)->kind, (*each)->name)));
    lode_buffer_printf(&it->line, "%u passed, %u failed, %u not checked; run.seed=%" PRIu64,
                       it->counts[PASSED], it->counts[FAILED], it->counts[SKIPPED], it->exam.seed);
    return end_line(it);
}

static bool names_settings(const char *word)
{
    const char *dot = strrchr(word, '.');
    return lode_is_setting(word) || (dot && strcasecmp(dot, ".ini") == 0);
}

static lode_status read_arguments(audit *it, int argc, char **argv)
{
    for (int i = 0; i < argc; i++) {
        if (!names_settings(argv[i]) && it->path)
            return lode_fail(it->run, LODE_BAD_INPUT,
                             "lode check-plugin takes one plugin, and '%s' is a second", argv[i]);
        if (lode_is_setting(argv[i]) && strncmp(argv[i], "output.", strlen("output.")) == 0)
            return lode_fail(it->run, LODE_BAD_INPUT, "the checks write no results; leave out %s",
                             argv[i]);
        /* It holds for the loading too. */
        if (lode_is_setting(argv[i]) && strncmp(argv[i], "check.", strlen("check.")) == 0)
            LODE_TRY(lode_configure(it->run, argv[i]));
        if (names_settings(argv[i]))
            LODE_TRY(LODE_PUSH(it->settings, argv[i]));
        else
            it->path = argv[i];
    }
    if (!it->path || !*it->path)
        return lode_fail(it->run, LODE_BAD_INPUT, "lode check-plugin needs the path of a .so file");
    if (strchr(it->path, ':'))
        return lode_fail(it->run, LODE_BAD_INPUT,
                         "%s: run.plugins cannot name a path with ':' in it; move the file",
                         it->path);
    LODE_TRY(LODE_PUSH(it->settings, NULL));
    it->exam.settings = it->settings.at;
    return lode_check_settings(it->run);
}

static lode_status check_plugin_main(lode_run *run, int argc, char **argv)
{
    audit it = {.run = run, .exam.finding = &it.finding};
    lode_status status = read_arguments(&it, argc, argv);
    if (status == LODE_OK)
        status = check_all(&it);
    if (!lode_is_error(status) && it.counts[FAILED])
        status =
            lode_fail(run, LODE_FAILED, "%s failed %u of its checks", it.path, it.counts[FAILED]);
    lode_run_free(it.loaded);
    free(it.plugins.at);
    free(it.settings.at);
    free(it.line.at);
    return lode_sink_close(it.sink, status);
}

static const lode_param params[] = {
    {"check.time_limit", LODE_DURATION, "20s", .help = "a check that takes longer counts as hung"},
    {0}};

const lode_command check_plugin_command = {
    .base = {LODE_IS(lode_command, LODE_COMMAND), .name = "check-plugin",
             .help = "test each component of a plugin against what it declares", .params = params},
    .usage = "FILE.so [FILE.ini] [section.key=value ...]",
    .main = check_plugin_main};
