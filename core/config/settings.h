/* Settings as they were given, and the parameters that declare them. */
#ifndef CORE_SETTINGS_H
#define CORE_SETTINGS_H

#include <lode/lode.h>

typedef struct setting {
    char *key;   /* in lower case; "name." stands for the header of a section */
    char *value; /* "" asks for the default */
    char *path;  /* the value, taken as relative to the file that gave it */
    char *place; /* "FILE:LINE" or "FILE"; NULL on the command line */
    bool by_user;
    size_t source; /* which file or command-line word gave it; later ones count higher */
} setting;

/* A line of a [sweep ...] section as it was written, or a word "sweep.key=value". */
typedef struct sweep_line {
    char *section; /* what follows "sweep" in the header */
    char *key;     /* "" for the header itself */
    char *text;    /* with its quotes and comment */
    char *file;    /* NULL on the command line */
    uint64_t line;
    size_t source;
} sweep_line;

typedef struct settings {
    LODE_ARRAY(setting) list;
    LODE_ARRAY(sweep_line) swept; /* only `lode sweep` takes these */
    size_t sources;
    char *recorded_checksum; /* of the input, when a record is repeated */
    char *recorded_algorithm;
    char *recorded_plugins; /* their checksum */
    bool spared_output;     /* the record's output.path is there still, and is not used */
    bool skips_output;      /* the file being read is another command's */
    bool checked;
} settings;

extern const lode_param core_params[];
extern const lode_param lode_input_params[];

/* `file` is NULL for the command line, and `line` is 0 where there are no lines. */
lode_status settings_put(lode_run *run, const char *key, const char *value, const char *file,
                         uint64_t line);
/* Keeps copies of the line's texts. */
lode_status settings_put_swept(lode_run *run, const char *section, const char *key,
                               const char *text, const char *file, uint64_t line);
/* Stores a copy, with the place and the path that the original has. */
lode_status settings_copy(lode_run *run, const setting *original);
/* A setting that belongs to no run. Free it even after an error. */
lode_status setting_make(setting *entry, const char *key, const char *value, const char *file,
                         uint64_t line);
void setting_free(setting *entry);
/* Holds a setting to its declaration. */
lode_status setting_check(lode_run *run, setting *entry);
/* Makes a setting from a record a default again, as it was in the recorded run. */
void settings_demote(lode_run *run, const char *key);
const setting *settings_find(const lode_run *run, const char *key);
bool settings_by_user(const lode_run *run, const char *key);
void settings_free(settings *all);

/* The declaration among the plugins loaded so far, or NULL. */
const lode_param *param_find(const lode_run *run, const char *key);

/* The tables of the core and then of each component loaded so far; NULL after the last. */
const lode_param *param_table_at(const lode_run *run, size_t index);

typedef struct parsed_value {
    double number;
    uint64_t integer;
    bool percent;
} parsed_value;

/* Whether `text` is a value of the parameter's type, within its range. */
bool value_parse(const lode_param *param, const char *text, parsed_value *value);

/* Appends what the parameter takes, such as "a whole number from 1 to 64". */
void value_describe(const lode_param *param, lode_buffer *out);

lode_status ini_read(lode_run *run, const char *path);

/* Takes the settings of a run record, whose first line has been read. */
lode_status record_read(lode_run *run, const char *path, lode_source *source, const char *first);

/* Finds the known name that is nearest to a mistyped one. */
typedef struct suggestion {
    const char *typed;
    const char *best; /* NULL while none is near */
    size_t best_length, distance;
} suggestion;

void suggestion_offer(suggestion *hint, const char *name, size_t length);

/* Cuts spaces and tabs off both ends. */
char *trim_blanks(char *text);

/* Whether `text` is one of these words, in any case. `words` may be NULL. */
bool is_among(const char *words, const char *text);

/* Steps through words separated by spaces; false after the last. */
bool next_word(const char **rest, const char **word, size_t *length);

#endif
