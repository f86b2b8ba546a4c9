/* INI files. inih splits long lines, joins indented ones and keeps quotes, so it is shown only
 * section headers and "key=". The value stays here. */
#include "../engine/run.h"

#include <ini.h>
#include <stdio.h>
#include <strings.h>

/* inih cuts section names and keys at 49 characters. */
enum { LONGEST_NAME = 48 };

typedef struct ini_file {
    lode_run *run;
    const char *path;
    lode_source *source;
    const char *value;
    bool after_header;  /* inih tells of a section only with a key, so one is made up */
    const char *record; /* the first line, if the file is a run record */
    bool has_content;
    bool in_sweep; /* where a value is a list, with quotes round each item */
    lode_status status;
} ini_file;

char *trim_blanks(char *text)
{
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length && strchr(" \t", text[length - 1]))
        text[--length] = '\0';
    return text;
}

static bool is_blank(const char *text)
{
    text += strspn(text, " \t");
    return !*text || *text == '#' || *text == ';';
}

static lode_status take_value(ini_file *file, char *text)
{
    text = trim_blanks(text);
    if (*text == '"' || *text == '\'') {
        char *end = strchr(text + 1, *text);
        if (!end || !is_blank(end + 1))
            return lode_source_fail(file->source, "the value %s must end with its opening quote",
                                    text);
        *end = '\0';
        file->value = text + 1;
        return LODE_OK;
    }
    char *end = text;
    while (*end && !(strchr("#;", *end) && (end == text || strchr(" \t", end[-1]))))
        end++;
    *end = '\0';
    file->value = trim_blanks(text);
    return LODE_OK;
}

static lode_status shorten(ini_file *file, char *line, char *out, size_t room)
{
    bool header = *line == '[';
    char *end = strpbrk(line, header ? "]" : "=:");
    if (!end || (header && !is_blank(end + 1)))
        return lode_source_fail(file->source,
                                "expected [section] or key = value, but found '%.60s'; a comment "
                                "starts with #, and data is named with input.path=FILE",
                                line);
    *end = '\0';
    const char *name = trim_blanks(line + header);
    if (!*name || strlen(name) > LONGEST_NAME || strpbrk(name, ";#[]"))
        return lode_source_fail(file->source, "'%.60s' is not the name of a %s", name,
                                header ? "section" : "key");
    snprintf(out, room, header ? "[%s]" : "%s=", name);
    file->after_header = header;
    file->value = header ? "" : end + 1;
    if (header)
        file->in_sweep = strncasecmp(name, "sweep", 5) == 0 && strchr(" \t.:", name[5]);
    if (header || file->in_sweep || strncasecmp(name, "sweep.", 6) == 0)
        return LODE_OK;
    return take_value(file, end + 1);
}

static char *next_line(char *out, int room, void *context)
{
    ini_file *file = context;
    if (file->after_header) {
        file->after_header = false;
        snprintf(out, (size_t)room, "=");
        return out;
    }
    while (file->status == LODE_OK) {
        char *line = NULL;
        size_t length = 0;
        file->status = lode_source_line(file->source, &line, &length);
        if (file->status != LODE_OK || is_blank(line))
            continue;
        line = trim_blanks(line);
        file->record = !file->has_content && *line == '{' ? line : NULL;
        file->has_content = true;
        file->status = file->record ? LODE_DONE : shorten(file, line, out, (size_t)room);
        if (file->status == LODE_OK)
            return out;
    }
    return NULL;
}

static int take_setting(void *context, const char *section, const char *name, const char *unused)
{
    (void)unused;
    ini_file *file = context;
    char key[2 * LONGEST_NAME + 2];
    bool is_full = !*section || strchr(name, '.');
    snprintf(key, sizeof key, "%s%s%s", is_full ? "" : section, is_full ? "" : ".", name);
    uint64_t line = lode_source_line_number(file->source);
    file->status = file->in_sweep ? settings_put_swept(file->run, section + 5, name, file->value,
                                                       file->path, line)
                                  : settings_put(file->run, key, file->value, file->path, line);
    return 1;
}

lode_status ini_read(lode_run *run, const char *path)
{
    ini_file file = {.run = run, .path = path};
    LODE_TRY(lode_source_open(run, path, &file.source));
    int problem = ini_parse_stream(next_line, &file, take_setting, &file);
    lode_status status = file.status;
    if (status == LODE_DONE && file.record)
        status = record_read(run, path, file.source, file.record);
    else if (status == LODE_DONE)
        status = problem ? lode_fail(run, LODE_BAD_INPUT, "%s: not an INI file", path) : LODE_OK;
    lode_source_close(file.source);
    return status;
}
