/* `lode explore`: its prompt and its commands. */
#include "explore.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

#define SPACE " \t\r\n"

/* Ends the first word of `*text`, and moves on to the next. */
static char *take_word(char **text)
{
    char *word = *text, *end = word + strcspn(word, SPACE);
    *text = end + strspn(end, SPACE);
    *end = '\0';
    return word;
}

static bool starts_with_word(const char *text, const char *word)
{
    return strncasecmp(text, word, strlen(word)) == 0 && text[strlen(word)] &&
           strchr(SPACE, text[strlen(word)]);
}

static char *unquoted(char *text)
{
    size_t size = strlen(text);
    if (size < 2 || !strchr("\"'", *text) || text[size - 1] != *text)
        return text;
    text[size - 1] = '\0';
    return text + 1;
}

/* ---- Settings ---- */

/* With `key` NULL, `value` is a word of the command line. */
static lode_status add_setting(session *self, const char *key, const char *value)
{
    char *text = NULL;
    LODE_TRY(LODE_RESERVE(self->settings, self->settings.count + 1));
    if (asprintf(&text, "%s%s%s", key ? key : "", key ? "=" : "", value) < 0)
        return LODE_NO_MEMORY;
    return LODE_PUSH(self->settings, text);
}

static void forget_settings(session *self, size_t kept)
{
    while (self->settings.count > kept)
        free(self->settings.at[--self->settings.count]);
}

static bool is_off(const char *value)
{
    return strcasecmp(value, "off") == 0;
}

static lode_status change(session *self, const char *key, const char *value)
{
    LODE_TRY(add_setting(self, key, is_off(value) ? "" : value));
    return make_list(self, false);
}

static lode_status set_threshold(session *self, char *value)
{
    return change(self, "mine.min_support", value);
}

static lode_status set_scm(session *self, char *value)
{
    LODE_TRY(add_setting(self, "run.algorithm", is_off(value) ? "seus" : "lseus"));
    return change(self, "seus.scm", value);
}

static lode_status set_top(session *self, char *value)
{
    return change(self, "mine.k", value);
}

static lode_status set_edges(session *self, char *value)
{
    return change(self, "mine.max_edges", value);
}

static lode_status set_level(session *self, char *value)
{
    return change(self, "seus.level", value);
}

static lode_status set_any(session *self, char *text)
{
    static const char *const fixed[] = {"input.", "xml.", "seus.drop", "seus.load_", "seus.save_"};
    char *value = strchr(text, '=');
    if (!value || value == text)
        return lode_fail(self->step, LODE_BAD_INPUT, "write a setting as section.key=value");
    *value++ = '\0';
    const char *key = take_word(&text);
    for (size_t i = 0; i < sizeof fixed / sizeof *fixed; i++)
        if (strncasecmp(key, fixed[i], strlen(fixed[i])) == 0)
            return lode_fail(self->step, LODE_BAD_INPUT,
                             "%s holds for the whole session; give it on the command line", key);
    LODE_TRY(add_setting(self, key, unquoted(value + strspn(value, SPACE))));
    return make_list(self, false);
}

/* ---- The list ---- */

static bool take_number(char **text, size_t *number)
{
    if (**text < '0' || **text > '9')
        return false;
    *number = strtoull(*text, text, 10);
    return true;
}

static lode_status show(session *self, char *text)
{
    size_t most = strcasecmp(text, "all") == 0 ? SIZE_MAX : ROWS_SHOWN;
    if (*text && most != SIZE_MAX && (!take_number(&text, &most) || *text))
        return lode_fail(self->step, LODE_BAD_INPUT, "show takes a number of rows, or `all`");
    return show_rows(self, most);
}

static lode_status drop_row(session *self, size_t index)
{
    uint32_t id = 0;
    const row *it = &self->rows.at[index];
    return lode_table_add(&self->dropped, self->texts.at + it->key, it->key_size, &id);
}

/* A first pass, which does not `apply`, makes sure that a mistake drops nothing. */
static lode_status drop_numbers(session *self, char *text, bool apply)
{
    while (*(text += strspn(text, SPACE ","))) {
        size_t first = 0, last = 0;
        bool valid = take_number(&text, &first);
        last = first;
        if (valid && *text == '-') {
            text++;
            valid = take_number(&text, &last);
        }
        if (!valid || !first || first > last || last > self->rows.count)
            return lode_fail(self->step, LODE_BAD_INPUT,
                             "drop takes row numbers from 1 to %zu, as in `drop 2 5-7`, or "
                             "`label NAME`",
                             self->rows.count);
        for (; apply && first <= last; first++)
            LODE_TRY(drop_row(self, first - 1));
    }
    return LODE_OK;
}

static lode_status drop_label(session *self, const char *name)
{
    const char *const *texts = lode_run_data(self->run)->vertex_label_text;
    uint32_t before = self->dropped.count;
    for (size_t i = 0; i < self->rows.count; i++) {
        LODE_TRY(lode_pattern_unpack(self->texts.at + self->rows.at[i].key, &self->draft));
        for (size_t v = 0; v < self->draft.labels.count; v++)
            if (strcmp(texts[self->draft.labels.at[v]], name) == 0)
                LODE_TRY(drop_row(self, i));
    }
    if (self->dropped.count > before)
        return LODE_OK;
    return lode_fail(self->step, LODE_BAD_INPUT, "no row has a vertex labelled '%s'", name);
}

static lode_status drop(session *self, char *text)
{
    if (starts_with_word(text, "label")) {
        take_word(&text);
        LODE_TRY(drop_label(self, unquoted(text)));
    } else {
        LODE_TRY(drop_numbers(self, text, false));
        LODE_TRY(drop_numbers(self, text, true));
    }
    return make_list(self, self->counted);
}

static lode_status restore(session *self, char *text)
{
    (void)text;
    lode_table_clear(&self->dropped);
    return make_list(self, false);
}

static lode_status need_input(session *self)
{
    return !self->labels ? LODE_OK
                         : lode_fail(self->step, LODE_BAD_INPUT,
                                     "that needs the input, not only its summary; `save FILE.ini` "
                                     "keeps the settings for `lode explore INPUT FILE.ini`");
}

static lode_status count(session *self, char *text)
{
    (void)text;
    LODE_TRY(need_input(self));
    return make_list(self, true);
}

static bool is_ini(const char *path)
{
    return strlen(path) > 4 && strcasecmp(path + strlen(path) - 4, ".ini") == 0;
}

static lode_status save(session *self, char *text)
{
    const char *what = "";
    if (starts_with_word(text, "summary") || starts_with_word(text, "settings") ||
        starts_with_word(text, "results"))
        what = take_word(&text);
    const char *path = unquoted(text);
    if (!*what)
        what = is_ini(path) ? "settings" : "results";
    if (strcasecmp(what, "settings") == 0) {
        LODE_TRY(save_settings(self, path));
    } else {
        LODE_TRY(need_input(self));
        LODE_TRY(strcasecmp(what, "summary") == 0 ? summary_save(&self->summary, self->step, path)
                                                  : save_results(self, path));
    }
    lode_buffer_printf(&self->out, "saved the %s in ", what);
    lode_buffer_visible(&self->out, path);
    lode_buffer_puts(&self->out, "\n");
    return say(self);
}

/* ---- The prompt ---- */

static lode_status quit(session *self, char *text)
{
    (void)self, (void)text;
    return LODE_DONE;
}

static lode_status help(session *self, char *text);

static const struct {
    const char *name, *takes, *help;
    lode_status (*act)(session *self, char *text);
} commands[] = {
    {"threshold", "N | N% | off", "the least support; shows the candidates", set_threshold},
    {"scm", "0..1 | off", "L-SEuS: the best by size times support; more favours larger ones",
     set_scm},
    {"top", "N | off", "keep only the best N", set_top},
    {"edges", "N", "the most edges in a structure", set_edges},
    {"level", "0 | 1", "the summary to estimate from", set_level},
    {"set", "KEY=VALUE", "any other setting of `lode run`", set_any},
    {"show", "[N | all]", "the list again", show},
    {"drop", "2 5-7 | label NAME", "leave rows out from now on", drop},
    {"restore", "", "take back all that was dropped", restore},
    {"count", "", "count the candidates exactly", count},
    {"save", "FILE | FILE.ini | summary FILE", "the list, its settings, or the summary", save},
    {"help", "", "this text", help},
    {"quit", "", "end; so do `exit` and Ctrl-D", quit},
};

enum { COMMAND_COUNT = sizeof commands / sizeof *commands };

static lode_status help(session *self, char *text)
{
    (void)text;
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        lode_buffer_printf(&self->out, "%-9s %-30s  %s\n", commands[i].name, commands[i].takes,
                           commands[i].help);
    return say(self);
}

static lode_status obey(session *self, char *line)
{
    LODE_TRY(begin_step(self, true, self->counted));
    if (lode_is_setting(line))
        return set_any(self, line);
    const char *name = take_word(&line);
    for (size_t i = 0; i < COMMAND_COUNT; i++) {
        if (strcasecmp(strcasecmp(name, "exit") ? name : "quit", commands[i].name) != 0)
            continue;
        const char *takes = commands[i].takes;
        if (*takes != '[' && !*line != !*takes)
            return lode_fail(self->step, LODE_BAD_INPUT, "%s takes %s", name,
                             *takes ? takes : "nothing");
        return commands[i].act(self, line);
    }
    return lode_fail(self->step, LODE_BAD_INPUT, "there is no command '%.60s'; `help` lists them",
                     name);
}

/* At a prompt a mistake is only pointed out. In piped commands it ends the session, since those
 * that follow would act on something else than was meant. */
static lode_status settle(session *self, lode_status status, size_t line)
{
    if (!lode_is_error(status) || !self->step)
        return status;
    const char *message = lode_error_message(self->step, status);
    if (!line)
        return lode_fail(self->run, status, "%s", message);
    if (!self->interactive)
        return lode_fail(self->run, status, "standard input:%zu: %s", line, message);
    lode_note(self->run, "%s", message);
    return LODE_OK;
}

static char *trimmed(char *line)
{
    line += strncmp(line, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    line += strspn(line, SPACE);
    for (size_t size = strlen(line); size && strchr(SPACE, line[size - 1]);)
        line[--size] = '\0';
    return line;
}

static lode_status converse(session *self, char **line)
{
    size_t room = 0;
    lode_status outcome = LODE_OK;
    for (size_t number = 1; !lode_interrupted(self->run); number++) {
        if (self->interactive)
            (void)fputs("explore> ", stderr);
        errno = 0;
        if (getline(line, &room, stdin) < 0)
            return errno == ENOMEM               ? LODE_NO_MEMORY
                   : lode_interrupted(self->run) ? LODE_STOPPED
                                                 : outcome;
        char *text = trimmed(*line);
        size_t kept = self->settings.count;
        lode_status status = *text && *text != '#' ? obey(self, text) : LODE_OK;
        if (status == LODE_DONE)
            return outcome;
        if (lode_is_error(status))
            forget_settings(self, kept);
        if (status != LODE_STOPPED)
            LODE_TRY(settle(self, status, number));
        if (!self->interactive && (status == LODE_STOPPED || (self->counted && self->cut_short)))
            outcome = LODE_STOPPED;
    }
    return LODE_STOPPED;
}

static lode_status read_arguments(session *self, int argc, char **argv)
{
    for (int i = 0, files = 0; i < argc; i++) {
        bool is_input = !lode_is_setting(argv[i]) && !is_ini(argv[i]);
        if (is_input && files++)
            return lode_fail(self->run, LODE_BAD_INPUT,
                             "lode explore takes one input, and '%s' is a second", argv[i]);
        LODE_TRY(add_setting(self, is_input ? "input.path" : NULL, argv[i]));
        LODE_TRY(lode_configure(self->run, self->settings.at[i]));
    }
    LODE_TRY(lode_check_settings(self->run));
    const char *path = lode_text(self->run, "input.path");
    if (path ? strcmp(path, "-") == 0 : !lode_has(self->run, "seus.load_summary"))
        return lode_fail(self->run, LODE_BAD_INPUT,
                         "name a file to explore; standard input is for the commands");
    return LODE_OK;
}

static lode_status load(session *self)
{
    lode_run *run = self->run;
    if (lode_has(run, "input.path")) {
        LODE_TRY(lode_load_input(run));
        LODE_TRY(summary_obtain(&self->summary, run));
    } else {
        LODE_TRY(
            summary_load(&self->summary, run, lode_text(run, "seus.load_summary"), &self->labels));
        lode_use_data(run, self->labels, NULL);
        lode_note(run,
                  "without the input there are only candidates, as of when the summary was saved");
    }
    return read_dropped(run, &self->dropped);
}

static lode_status explore(session *self, int argc, char **argv, char **line)
{
    LODE_TRY(read_arguments(self, argc, argv));
    LODE_TRY(load(self));
    lode_status status = settle(self, make_list(self, false), 0);
    if (status != LODE_OK || !self->record)
        return status == LODE_DONE ? LODE_OK : status;
    if (self->interactive)
        (void)fputs("`help` lists the commands.\n", stderr);
    return converse(self, line);
}

static lode_status explore_main(lode_run *run, int argc, char **argv)
{
    session self = {.run = run, .interactive = isatty(STDIN_FILENO)};
    char *line = NULL;
    lode_status status = explore(&self, argc, argv, &line);
    free(line);
    lode_run_free(self.step);
    summary_free(&self.summary);
    lode_data_free(self.labels);
    forget_settings(&self, 0);
    free(self.settings.at);
    lode_table_free(&self.dropped);
    lode_table_free(&self.told);
    free(self.rows.at);
    free(self.texts.at);
    free(self.record);
    lode_draft_free(&self.draft);
    free(self.out.at);
    return status;
}

const lode_command explore_command = {
    .base = {LODE_IS(lode_command, LODE_COMMAND), .name = "explore",
             .help = "summarise once, then try thresholds at a prompt and count what is worth it"},
    .usage = "FILE [FILE.ini] [section.key=value ...]",
    .main = explore_main,
};
