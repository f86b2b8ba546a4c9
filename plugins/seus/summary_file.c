/* A summary as a JSON file: the labels, the stars, what it was made from, and its own checksum. */
#include "files.h"
#include "seus.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>

#define FORMAT "lode-summary"
enum { FORMAT_VERSION = 1 };

typedef struct hex {
    char digits[17];
} hex;

static hex hex_of(uint64_t hash)
{
    hex text;
    (void)snprintf(text.digits, sizeof text.digits, "%016" PRIx64, hash);
    return text;
}

static uint64_t hash_texts(uint64_t hash, const char *const *texts, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        hash = lode_mix(hash + lode_hash(texts[i], strlen(texts[i])));
    return hash;
}

/* The same bytes give another graph under other settings, such as xml.attributes. */
static hex graph_checksum(const lode_data *data)
{
    size_t words = data->vertex_count * sizeof(uint32_t);
    uint64_t hash = lode_mix(lode_hash(data->vertex_label, words) + data->directed);
    hash = lode_mix(hash + lode_hash(data->arc_start, words));
    hash = lode_mix(hash + lode_hash(data->arcs, 2 * sizeof(lode_arc) * data->edge_count));
    hash = hash_texts(hash, data->vertex_label_text, data->vertex_label_count);
    return hex_of(hash_texts(hash, data->edge_label_text, data->edge_label_count));
}

/* ---- Saving ---- */

static json_t *texts_array(const char *const *texts, uint32_t count)
{
    json_t *array = json_array();
    for (uint32_t i = 0; i < count; i++)
        array = json_with(array, json_string(texts[i]));
    return array;
}

/* Each star's words, after the number of its vertices. */
static json_t *stars_array(const summary *self)
{
    json_t *stars = json_array();
    for (uint32_t s = 0; s < self->stars.count; s++) {
        json_t *star = json_with(json_array(), json_integer(self->star_vertices.at[s]));
        for (size_t w = 0; w < lode_table_key_size(&self->stars, s) / sizeof(uint32_t); w++)
            star = json_with(star, json_integer(star_word(lode_table_key(&self->stars, s), w)));
        stars = json_with(stars, star);
    }
    return stars;
}

static lode_status print_summary(const summary *self, const lode_run *run, lode_buffer *text)
{
    const lode_data *data = lode_run_data(run);
    json_t *file = json_pack(
        "{ss si ss ss sb sb so so so}", "format", FORMAT, "format_version", FORMAT_VERSION,
        "input_checksum", lode_run_origin(run)->checksum, "graph_checksum",
        graph_checksum(data).digits, "directed", self->directed, "simple", self->simple,
        "vertex_labels", texts_array(data->vertex_label_text, data->vertex_label_count),
        "edge_labels", texts_array(data->edge_label_text, data->edge_label_count), "stars",
        stars_array(self));
    lode_status status = json_print(file, text);
    if (status == LODE_OK) {
        json_t *checksum = json_string(hex_of(lode_hash(text->at, text->count)).digits);
        text->count = 0;
        status = json_object_set_new(file, "checksum", checksum) ? LODE_NO_MEMORY
                                                                 : json_print(file, text);
    }
    json_decref(file);
    return status;
}

lode_status summary_save(const summary *self, lode_run *run, const char *path)
{
    lode_buffer text = {0};
    lode_status status = print_summary(self, run, &text);
    if (status == LODE_OK)
        status = write_file(run, path, &text);
    free(text.at);
    return status;
}

/* ---- Loading ---- */

typedef struct loader {
    lode_run *run;
    lode_source *source;
    lode_buffer text;
    json_t *file;
    lode_ids words;
    uint64_t vertices, arcs;
    LODE_ARRAY(const char *) labels; /* of vertices, and then of edges */
} loader;

static lode_status refuse(loader *self, const char *cause)
{
    return lode_source_fail_at(self->source, 0, "%s; make it again with seus.save_summary", cause);
}

static bool has_text(const json_t *file, const char *key, const char *wanted)
{
    const char *text = json_string_value(json_object_get(file, key));
    return text && strcmp(text, wanted) == 0;
}

static lode_status parse(loader *self)
{
    const char *bytes = NULL;
    size_t size = 0;
    lode_status status = LODE_OK;
    while ((status = lode_source_bytes(self->source, &bytes, &size)) == LODE_OK)
        lode_buffer_add(&self->text, bytes, size);
    if (status != LODE_DONE)
        return status;
    LODE_TRY(lode_buffer_status(&self->text));
    errno = 0;
    self->file = json_loadb(lode_buffer_text(&self->text), self->text.count, 0, NULL);
    if (errno == ENOMEM)
        return LODE_NO_MEMORY;
    if (!has_text(self->file, "format", FORMAT))
        return refuse(self, "this is no summary, or it is damaged");
    if (json_integer_value(json_object_get(self->file, "format_version")) != FORMAT_VERSION)
        return refuse(self, "the summary has a format version that this lode does not read");
    json_t *rest = json_copy(self->file);
    if (json_object_size(rest) != json_object_size(self->file)) {
        json_decref(rest);
        return LODE_NO_MEMORY;
    }
    json_object_del(rest, "checksum");
    self->text.count = 0;
    status = json_print(rest, &self->text);
    json_decref(rest);
    LODE_TRY(status);
    if (!has_text(self->file, "checksum",
                  hex_of(lode_hash(self->text.at, self->text.count)).digits))
        return refuse(self, "the summary is damaged: its checksum does not match");
    return LODE_OK;
}

static lode_status check_source(loader *self, const lode_data *data)
{
    if (!has_text(self->file, "input_checksum", lode_run_origin(self->run)->checksum))
        return refuse(self, "the summary is stale: the input's checksum is not the one it records");
    if (!has_text(self->file, "graph_checksum", graph_checksum(data).digits))
        return refuse(self, "the summary is stale: it was made under other input settings");
    return LODE_OK;
}

/* Gives LODE_DONE if they are not all texts. */
static lode_status read_labels(loader *self, const char *key, uint32_t *count)
{
    const json_t *array = json_object_get(self->file, key);
    *count = (uint32_t)json_array_size(array);
    for (uint32_t i = 0; i < *count; i++) {
        const char *text = json_string_value(json_array_get(array, i));
        LODE_TRY(text ? LODE_PUSH(self->labels, text) : LODE_DONE);
    }
    return LODE_OK;
}

/* Gives LODE_DONE if it is not a star that summary_build() could have made. */
static lode_status read_star(loader *self, const json_t *star, const lode_data *labels,
                             summary *out)
{
    self->words.count = 0;
    for (size_t w = 0; w < json_array_size(star); w++) {
        json_int_t word = json_integer_value(json_array_get(star, w));
        LODE_TRY(word >= 0 && word < LODE_NONE ? LODE_PUSH(self->words, (uint32_t)word)
                                               : LODE_DONE);
    }
    const uint32_t *words = self->words.at;
    if (self->words.count % 3 != 2 || words[1] >= labels->vertex_label_count)
        return LODE_DONE;
    self->vertices += words[0];
    for (size_t w = 2; w < self->words.count && self->arcs < LODE_NONE; w += 3) {
        bool ascends = w == 2 || words[w - 3] < words[w] ||
                       (words[w - 3] == words[w] && words[w - 2] < words[w + 1]);
        if (!ascends || lode_kind_label(words[w]) >= labels->edge_label_count ||
            (words[w] & 1 && !labels->directed) || words[w + 1] >= labels->vertex_label_count)
            return LODE_DONE;
        self->arcs += (uint64_t)words[0] * words[w + 2];
    }
    if (self->vertices >= LODE_NONE || self->arcs >= LODE_NONE)
        return LODE_DONE;
    return summary_add_star(out, words + 1, self->words.count - 1, words[0]);
}

static lode_status make_labels(loader *self, lode_data **labels)
{
    label_texts texts = {.directed = json_is_true(json_object_get(self->file, "directed"))};
    LODE_TRY(read_labels(self, "vertex_labels", &texts.vertex_count));
    LODE_TRY(read_labels(self, "edge_labels", &texts.edge_count));
    if (!texts.vertex_count)
        return LODE_DONE;
    texts.vertices = self->labels.at;
    texts.edges = self->labels.at + texts.vertex_count;
    lode_builder *builder = lode_builder_new();
    lode_status status = builder ? use_every_label(builder, &texts) : LODE_NO_MEMORY;
    if (status == LODE_OK)
        status = lode_builder_finish(builder, labels);
    lode_builder_free(builder);
    return status;
}

static lode_status read_summary(loader *self, summary *out, lode_data **labels)
{
    const lode_data *data = lode_run_data(self->run);
    LODE_TRY(parse(self));
    LODE_TRY(data ? check_source(self, data) : make_labels(self, labels));
    data = data ? data : *labels;
    const json_t *stars = json_object_get(self->file, "stars");
    for (size_t s = 0; s < json_array_size(stars); s++)
        LODE_TRY(read_star(self, json_array_get(stars, s), data, out));
    out->directed = data->directed;
    out->simple = json_is_true(json_object_get(self->file, "simple"));
    return summary_index(out, data->vertex_label_count);
}

lode_status summary_load(summary *self, lode_run *run, const char *path, lode_data **labels)
{
    loader work = {.run = run};
    LODE_TRY(lode_source_open(run, path, &work.source));
    lode_status status = read_summary(&work, self, labels);
    if (status == LODE_DONE)
        status = refuse(&work, "the summary is damaged: its parts do not fit together");
    lode_source_close(work.source);
    free(work.text.at);
    json_decref(work.file);
    free(work.words.at);
    free(work.labels.at);
    return status;
}

lode_status summary_obtain(summary *self, lode_run *run)
{
    const char *from = lode_text(run, "seus.load_summary"),
               *to = lode_text(run, "seus.save_summary");
    lode_data *unused = NULL;
    LODE_TRY(from ? summary_load(self, run, from, &unused)
                  : summary_build(self, lode_run_data(run)));
    return to ? summary_save(self, run, to) : LODE_OK;
}
