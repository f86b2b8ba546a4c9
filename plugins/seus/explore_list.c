/* The runs that `lode explore` starts, and the list of structures that they leave. */
#include "explore.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

static void pass_note(void *context, const char *text)
{
    session *self = context;
    uint32_t count = self->told.count, id = count;
    if (lode_table_add(&self->told, text, strlen(text), &id) != LODE_OK || id == count)
        lode_note(self->run, "%s", text);
}

lent lent_to(const lode_run *run)
{
    const lode_host *host = lode_run_host(run);
    const session *self = host->context;
    return host->note == pass_note ? (lent){&self->summary, &self->dropped} : (lent){0};
}

static sigset_t only_interrupts(void)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    return signals;
}

static void pass_progress(void *context, const lode_pace *pace)
{
    session *self = context;
    const lode_host *host = lode_run_host(self->run);
    sigset_t signals = only_interrupts();
    bool pressed = self->interactive && sigtimedwait(&signals, NULL, &(struct timespec){0}) > 0;
    if (pace && (pressed || lode_interrupted(self->run)))
        lode_interrupt(self->step);
    if (host->progress)
        host->progress(host->context, pace);
}

/* At a prompt, Ctrl-C ends the step and not the session: it is held back, and picked up above. */
lode_status execute_step(session *self)
{
    sigset_t signals = only_interrupts(), before;
    pthread_sigmask(SIG_BLOCK, self->interactive ? &signals : NULL, &before);
    lode_status status = lode_execute(self->step);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return status;
}

static lode_status collect(void *context, const lode_run *run, const lode_state *result)
{
    (void)run;
    session *self = context;
    row it = {.key = self->texts.count,
              .support = result->support,
              .score = result->score,
              .support_is = result->support_is,
              .instances_is = result->instances_is,
              .show_score = result->show_score};
    LODE_TRY(lode_pattern_pack(&result->pattern, NULL, &self->texts));
    it.instances = self->texts.count;
    it.key_size = it.instances - it.key;
    lode_buffer_puts(&self->texts, result->instances ? result->instances : "");
    lode_buffer_add(&self->texts, "", 1);
    LODE_TRY(lode_buffer_status(&self->texts));
    return LODE_PUSH(self->rows, it);
}

/* The stand-in for the input is far smaller, so a share of the vertices comes from the summary. */
static lode_status resolve_share(session *self)
{
    const char *text = lode_text(self->step, "mine.min_support");
    if (!self->labels || !text || !strchr(text, '%'))
        return LODE_OK;
    double vertices = 0, share = lode_number(self->step, "mine.min_support") / 100;
    for (uint32_t label = 0; label < self->summary.label_count; label++)
        vertices += self->summary.label_vertices[label];
    char count[32];
    (void)snprintf(count, sizeof count, "%.0f", fmax(1, ceil(share * vertices * (1 - 1e-14))));
    return lode_set(self->step, "mine.min_support", count);
}

lode_status begin_step(session *self, bool collects, bool counts)
{
    lode_host host = {self, pass_note, pass_progress, collects ? collect : NULL, {0}};
    lode_run_free(self->step);
    lode_run *step = self->step = lode_run_new(&host);
    if (!step)
        return LODE_NO_MEMORY;
    lode_use_data(step, lode_run_data(self->run), lode_run_origin(self->run));
    LODE_TRY(lode_set_default(step, "run.algorithm", "seus"));
    for (size_t i = 0; i < self->settings.count; i++)
        LODE_TRY(lode_configure(step, self->settings.at[i]));
    LODE_TRY(lode_set(step, "run.space", "summary"));
    LODE_TRY(lode_set(step, "seus.count", counts ? "on" : "off"));
    LODE_TRY(lode_set(step, "output.record", collects ? "none" : ""));
    LODE_TRY(lode_check_settings(step));
    if (!lode_has(step, "mine.min_support") && !lode_has(step, "mine.k"))
        LODE_TRY(lode_set_default(step, "mine.k", "20"));
    return resolve_share(self);
}

lode_status say(session *self)
{
    lode_status status = write_file(self->step, NULL, &self->out);
    self->out.count = 0;
    return status;
}

static int compare_rows(const void *left, const void *right)
{
    const row *a = left, *b = right;
    if (a->score != b->score)
        return a->score > b->score ? -1 : 1;
    return (a->key > b->key) - (a->key < b->key);
}

static void keep_new_rows(session *self, size_t old)
{
    self->rows.count -= old;
    size_t start = self->rows.count ? self->rows.at[old].key : self->texts.count;
    for (size_t i = 0; i < self->rows.count; i++) {
        self->rows.at[i] = self->rows.at[old + i];
        self->rows.at[i].key -= start;
        self->rows.at[i].instances -= start;
    }
    self->texts.count -= start;
    if (!self->rows.count)
        return;
    memmove(self->texts.at, self->texts.at + start, self->texts.count);
    qsort(self->rows.at, self->rows.count, sizeof *self->rows.at, compare_rows);
}

static lode_status write_rows(session *self, const lode_writer *table, void *pen, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const row *it = &self->rows.at[i];
        lode_state state = LODE_BLANK_STATE;
        LODE_TRY(lode_pattern_unpack(self->texts.at + it->key, &self->draft));
        state.pattern = lode_draft_view(&self->draft);
        state.support = it->support;
        state.support_is = it->support_is;
        state.score = it->score;
        state.show_score = it->show_score;
        state.instances = self->texts.at + it->instances;
        state.instances_is = it->instances_is;
        LODE_TRY(table->write(pen, &state, i, &self->out));
    }
    return LODE_OK;
}

static lode_status add_table(session *self, size_t count)
{
    const lode_component *table = NULL;
    LODE_TRY(lode_require(self->step, LODE_WRITER, "table", &table));
    void *pen = calloc(1, table->self_size + 1);
    if (!pen)
        return LODE_NO_MEMORY;
    lode_status status = table->open ? table->open(pen, self->step) : LODE_OK;
    if (status == LODE_OK)
        status = write_rows(self, (const lode_writer *)table, pen, count);
    if (table->close)
        table->close(pen);
    free(pen);
    return status;
}

lode_status show_rows(session *self, size_t most)
{
    size_t count = self->rows.count;
    LODE_TRY(add_table(self, most < count ? most : count));
    lode_buffer_printf(&self->out, "%s%zu %s%s", self->cut_short ? "cut short at " : "", count,
                       self->counted ? "structure" : "candidate", count == 1 ? "" : "s");
    static const char *const shown[][2] = {{"mine.min_support", "threshold"},
                                           {"seus.scm", "scm"},
                                           {"mine.k", "top"},
                                           {"mine.max_edges", "edges"}};
    for (size_t i = 0; i < sizeof shown / sizeof *shown; i++)
        if (lode_has(self->step, shown[i][0]))
            lode_buffer_printf(&self->out, ", %s %s", shown[i][1],
                               lode_text(self->step, shown[i][0]));
    if (self->dropped.count)
        lode_buffer_printf(&self->out, ", %u dropped", self->dropped.count);
    lode_buffer_puts(&self->out, most < count ? "; `show all` lists the rest\n" : "\n");
    return say(self);
}

lode_status make_list(session *self, bool counts)
{
    LODE_TRY(begin_step(self, true, counts));
    if (!counts)
        LODE_TRY(lode_set_default(self->step, "run.max_patterns", MOST_CANDIDATES));
    /* The old rows stay until the run has been accepted. */
    size_t old = self->rows.count;
    lode_status status = execute_step(self);
    const char *record = lode_run_record(self->step);
    char *copy = record && !lode_is_error(status) ? strdup(record) : NULL;
    if (!copy) {
        self->rows.count = old;
        return record && !lode_is_error(status) ? LODE_NO_MEMORY : status;
    }
    free(self->record);
    self->record = copy;
    self->counted = counts;
    self->cut_short = status == LODE_STOPPED;
    keep_new_rows(self, old);
    return show_rows(self, ROWS_SHOWN);
}
