/* `lode new-plugin`: a folder made from a template. The name goes only into strings and file names,
 * so it need not be a C identifier. */
#include "kit.h"

#include <lode/sink.h>

#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LONGEST_NAME = 40, SHORT_TEXT = 2 * LONGEST_NAME + 16, FILES = 4 };

typedef struct order {
    lode_run *run;
    const char *kind, *name;
    char own_name[SHORT_TEXT]; /* the one that the template has */
    char package_folder[PATH_MAX + 16], command_folder[PATH_MAX];
    char paths[FILES][SHORT_TEXT];
} order;

static lode_status choose_kind(order *it, const char *word)
{
    for (lode_kind kind = 0; kind <= LODE_CANON; kind++)
        if (strcasecmp(word, lode_kind_name(kind)) == 0)
            it->kind = lode_kind_name(kind);
    if (it->kind)
        return LODE_OK;
    return lode_fail(it->run, LODE_BAD_INPUT,
                     "there is no template for '%s'; KIND is space, score, sampler, queue or canon",
                     word);
}

/* The name is a section of INI files too, and their keys are read in lower case. */
static lode_status check_spelling(lode_run *run, const char *name)
{
    size_t length = strlen(name);
    if (length && length <= LONGEST_NAME && *name != '-' &&
        strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-_") == length)
        return LODE_OK;
    return lode_fail(run, LODE_BAD_INPUT,
                     "'%s' cannot name a plugin; use up to %d lower-case letters, digits, '_' and "
                     "inner '-'%s",
                     name, LONGEST_NAME,
                     strchr(name, '/') ? ", and first go to where its folder should be" : "");
}

/* A plugin with the name of another would take its place. */
static lode_status check_name_is_free(lode_run *run, const char *name)
{
    const char *holder = NULL;
    for (lode_kind kind = 0; kind <= LODE_ENGINE && !holder; kind++)
        holder = lode_find(run, kind, name) ? lode_kind_name(kind) : NULL;
    const lode_plugin *each = NULL;
    for (size_t i = 0; !holder && (each = lode_plugin_at(run, i)); i++)
        holder = strcasecmp(each->name, name) == 0 ? "plugin" : NULL;
    static const char *const sections[] = {"input", "mine", "output", "trace", "check", NULL};
    for (const char *const *section = sections; !holder && *section; section++)
        holder = strcmp(*section, name) == 0 ? "section" : NULL;
    if (!holder)
        return LODE_OK;
    return lode_fail(run, LODE_BAD_INPUT, "the %s '%s' has that name already; try my-%s", holder,
                     name, name);
}

static void cut_last_name(char *path)
{
    char *slash = strrchr(path, '/');
    *(slash ? slash : path) = '\0';
}

/* An installed liblode has pkgconfig/ beside it. One that is only built lies two folders below
 * lode-uninstalled.pc and the command. */
static lode_status find_lode(order *it)
{
    Dl_info library;
    char folder[PATH_MAX];
    if (!dladdr(lode_version(), &library) || !realpath(library.dli_fname, folder) ||
        !realpath("/proc/self/exe", it->command_folder))
        return lode_fail(it->run, LODE_FAILED, "cannot tell where lode is, for the Makefile");
    cut_last_name(it->command_folder);
    cut_last_name(folder);
    snprintf(it->package_folder, sizeof it->package_folder, "%s/pkgconfig", folder);
    if (access(it->package_folder, F_OK) == 0)
        return LODE_OK;
    cut_last_name(folder);
    cut_last_name(folder);
    char mark[PATH_MAX + 32];
    snprintf(mark, sizeof mark, "%s/lode-uninstalled.pc", folder);
    if (access(mark, F_OK) == 0) {
        snprintf(it->package_folder, sizeof it->package_folder, "%s", folder);
        snprintf(it->command_folder, sizeof it->command_folder, "%s", folder);
    }
    return LODE_OK;
}

/* As the value of a variable in a Makefile. */
static void add_quoted(lode_buffer *out, const char *value)
{
    for (; *value; value++) {
        lode_buffer_puts(out, *value == '$' ? "$" : *value == '#' ? "\\" : "");
        lode_buffer_add(out, *value == '\n' ? "?" : value, 1);
    }
}

static void fill_in(const order *it, const char *text, lode_buffer *out)
{
    const char *const blanks[][2] = {{it->own_name, it->name},
                                     {"my-plugin", it->name},
                                     {"@PACKAGE_FOLDER@", it->package_folder},
                                     {"@COMMAND_FOLDER@", it->command_folder}};
    enum { BLANKS = sizeof blanks / sizeof *blanks };
    while (*text) {
        size_t i = 0;
        while (i < BLANKS && strncmp(text, blanks[i][0], strlen(blanks[i][0])) != 0)
            i++;
        if (i < BLANKS)
            add_quoted(out, blanks[i][1]);
        else
            lode_buffer_add(out, text, 1);
        text += i < BLANKS ? strlen(blanks[i][0]) : 1;
    }
}

/* Frees the text. */
static lode_status write_text(lode_run *run, const char *path, lode_buffer *text)
{
    lode_sink *sink = NULL;
    lode_status status = lode_buffer_status(text);
    if (status == LODE_OK)
        status = lode_sink_open(run, path, &sink);
    if (status == LODE_OK)
        status = lode_sink_write(sink, text->at, text->count);
    free(text->at);
    return lode_sink_close(sink, status);
}

static lode_status write_files(order *it)
{
    /* The stem of the template and of the file, and their common ending. */
    const char *const files[FILES][3] = {{it->kind, it->name, ".c"},
                                         {it->kind, it->name, ".ini"},
                                         {"plugin.mk", "Makefile", ""},
                                         {"drugs", "drugs", ".txt"}};
    for (int i = 0; i < FILES; i++) {
        char source[SHORT_TEXT];
        snprintf(source, sizeof source, "%s%s", files[i][0], files[i][2]);
        snprintf(it->paths[i], SHORT_TEXT, "%s/%s%s", it->name, files[i][1], files[i][2]);
        const embedded_file *found = embedded_files;
        while (strcmp(found->name, source) != 0)
            found++;
        lode_buffer text = {0};
        fill_in(it, found->text, &text);
        LODE_TRY(write_text(it->run, it->paths[i], &text));
    }
    return LODE_OK;
}

/* Leaves a whole folder or none. */
static lode_status write_folder(order *it)
{
    if (mkdir(it->name, 0777) != 0)
        return errno == EEXIST
                   ? lode_fail(it->run, LODE_BAD_INPUT,
                               "%s exists already, and is left as it is; choose another name",
                               it->name)
                   : lode_fail(it->run, LODE_FAILED, "cannot make the folder %s: %s", it->name,
                               strerror(errno));
    lode_status status = write_files(it);
    for (int i = 0; i < FILES && status != LODE_OK; i++)
        unlink(it->paths[i]);
    if (status != LODE_OK)
        rmdir(it->name);
    return status;
}

static lode_status new_plugin_main(lode_run *run, int argc, char **argv)
{
    if (argc != 2)
        return lode_fail(run, LODE_BAD_INPUT,
                         "lode new-plugin needs a KIND, which is space, score, sampler, queue or "
                         "canon, and a NAME; for example: lode new-plugin score my-score");
    order it = {.run = run, .name = argv[1]};
    LODE_TRY(choose_kind(&it, argv[0]));
    LODE_TRY(check_spelling(run, it.name));
    LODE_TRY(check_name_is_free(run, it.name));
    LODE_TRY(find_lode(&it));
    snprintf(it.own_name, sizeof it.own_name, "my-%s", it.kind);
    LODE_TRY(write_folder(&it));
    lode_buffer text = {0};
    lode_buffer_printf(&text,
                       "%s is a working %s, for you to change. In its folder:\n"
                       "  make run      builds it, and runs %s.ini\n"
                       "  make check    tests what it declares\n",
                       it.paths[0], it.kind, it.name);
    return write_text(run, NULL, &text);
}

const lode_command new_plugin_command = {
    .base = {LODE_IS(lode_command, LODE_COMMAND), .name = "new-plugin",
             .help = "write a folder with a working plugin to start from"},
    .usage = "space|score|sampler|queue|canon NAME",
    .main = new_plugin_main};
