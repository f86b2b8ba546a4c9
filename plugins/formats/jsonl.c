/* JSON Lines. An exact run spends much of its time here, so labels and small numbers are quoted
 * once, and copied in blocks of one size. */
#include "view.h"

#include <math.h>
#include <stdlib.h>

enum { BLOCK = 16, SMALL_NUMBERS = 1000, LONGEST_NUMBER = 24 };

typedef struct snippet {
    uint32_t start, size;
} snippet;

typedef struct jsonl {
    const lode_data *data;
    lode_buffer text; /* of all snippets, with a block to spare */
    snippet *vertex_labels, *edge_labels;
    snippet numbers[SMALL_NUMBERS], measure;
    size_t longest_vertex_label, longest_edge_label;
} jsonl;

static snippet since(const jsonl *it, size_t start)
{
    return (snippet){(uint32_t)start, (uint32_t)(it->text.count - start)};
}

static snippet *quote_labels(jsonl *it, const char *const *labels, uint32_t count,
                             const char *after, size_t *longest)
{
    snippet *quoted = calloc(count + (size_t)1, sizeof *quoted);
    for (uint32_t i = 0; quoted && i < count; i++) {
        size_t start = it->text.count;
        add_json_string(&it->text, labels[i]);
        lode_buffer_puts(&it->text, after);
        quoted[i] = since(it, start);
        if (quoted[i].size > *longest)
            *longest = quoted[i].size;
    }
    return quoted;
}

static lode_status open_jsonl(void *self, lode_run *run)
{
    jsonl *it = self;
    const lode_data *data = it->data = lode_run_data(run);
    lode_buffer_printf(&it->text, "%s,\"measure\":\"%s\",\"support\":",
                       data->directed && !data->itemsets ? ",\"directed\":true" : "",
                       lode_measure_name(lode_run_goal(run)->measure));
    it->measure = since(it, 0);
    for (unsigned n = 0; n < SMALL_NUMBERS; n++) {
        size_t start = it->text.count;
        lode_buffer_printf(&it->text, "%u,", n);
        it->numbers[n] = since(it, start);
    }
    it->vertex_labels = quote_labels(it, data->vertex_label_text, data->vertex_label_count, ",",
                                     &it->longest_vertex_label);
    it->edge_labels = quote_labels(it, data->edge_label_text, data->edge_label_count, "],",
                                   &it->longest_edge_label);
    lode_buffer_add(&it->text, (char[BLOCK]){0}, BLOCK);
    if (!it->vertex_labels || !it->edge_labels || it->text.count > UINT32_MAX)
        return LODE_NO_MEMORY;
    return lode_buffer_status(&it->text);
}

static void close_jsonl(void *self)
{
    jsonl *it = self;
    free(it->text.at);
    free(it->vertex_labels);
    free(it->edge_labels);
}

static inline char *put(char *at, const char *text, snippet piece)
{
    memcpy(at, text + piece.start, BLOCK);
    if (__builtin_expect(piece.size > BLOCK, 0))
        memcpy(at, text + piece.start, piece.size);
    return at + piece.size;
}

static inline char *put_text(char *at, const char *text)
{
    return mempcpy(at, text, strlen(text));
}

/* With a comma after it. */
static inline char *put_count(char *at, const jsonl *it, const char *text, uint64_t number)
{
    if (__builtin_expect(number < SMALL_NUMBERS, 1))
        return put(at, text, it->numbers[number]);
    size_t digits = 0;
    for (uint64_t rest = number; rest; rest /= 10)
        digits++;
    for (size_t i = digits; i-- > 0; number /= 10)
        at[i] = (char)('0' + number % 10);
    at[digits] = ',';
    return at + digits + 1;
}

static char *close_list(char *at)
{
    at -= at[-1] == ',';
    *at++ = ']';
    return at;
}

static void add_pattern(const jsonl *it, const lode_pattern *pattern, lode_buffer *out)
{
    char *at = lode_buffer_room(
        out, 64 + it->measure.size + pattern->vertex_count * it->longest_vertex_label +
                 pattern->edge_count * (it->longest_edge_label + LONGEST_NUMBER));
    if (!at)
        return;
    const char *text = it->text.at;
    const snippet *labels = it->vertex_labels;
    at = it->data->itemsets ? put_text(at, "{\"items\":[") : put_text(at, "{\"vertices\":[");
    for (const uint32_t *label = pattern->labels, *end = label + pattern->vertex_count; label < end;
         label++)
        at = put(at, text, labels[*label]);
    if (!it->data->itemsets)
        at = put_text(close_list(at), ",\"edges\":[");
    labels = it->edge_labels;
    for (const lode_edge *edge = pattern->edges, *end = edge + pattern->edge_count; edge < end;
         edge++) {
        *at++ = '[';
        at = put_count(at, it, text, edge->from);
        at = put_count(at, it, text, edge->to);
        at = put(at, text, labels[edge->label]);
    }
    out->count = (size_t)(put(close_list(at), text, it->measure) - out->at);
}

static void add_number(const jsonl *it, const char *before, double number, lode_buffer *out)
{
    lode_buffer_puts(out, before);
    if (number >= 0 && number < 0x1p63 && number == (double)(int64_t)number) {
        char *at = lode_buffer_room(out, LONGEST_NUMBER);
        if (at)
            out->count = (size_t)(put_count(at, it, it->text.at, (uint64_t)number) - 1 - out->at);
    } else if (isfinite(number)) {
        size_t start = out->count;
        lode_buffer_printf(out, "%.10g", number);
        /* The host program's locale may have a decimal comma. */
        for (; start < out->count; start++)
            if (out->at[start] == ',')
                out->at[start] = '.';
    } else {
        lode_buffer_puts(out, "null");
    }
}

static void add_certainty(const char *before, lode_certainty certainty, lode_buffer *out)
{
    lode_buffer_puts(out, before);
    lode_buffer_puts(out, lode_certainty_name(certainty));
    lode_buffer_puts(out, "\"");
}

static void add_graphs(const jsonl *it, const lode_state *result, lode_buffer *out)
{
    lode_id_text room;
    lode_buffer_puts(out, ",\"graphs\":[");
    for (uint32_t i = 0; i < result->graph_count; i++) {
        lode_buffer_add(out, ",", i > 0);
        add_json_string(out, lode_graph_id(it->data, result->graphs[i], &room));
    }
    lode_buffer_puts(out, "]");
}

static lode_status write_jsonl(void *local, const lode_state *result, uint64_t index,
                               lode_buffer *out)
{
    (void)index;
    const jsonl *it = local;
    add_pattern(it, &result->pattern, out);
    add_number(it, "", result->support, out);
    add_certainty(",\"support_is\":\"", result->support_is, out);
    if (result->support_is == LODE_ESTIMATE) {
        add_number(it, ",\"low\":", result->low, out);
        add_number(it, ",\"high\":", result->high, out);
    }
    if (result->show_score)
        add_number(it, ",\"score\":", result->score, out);
    if (result->draws)
        add_number(it, ",\"draws\":", (double)result->draws, out);
    if (result->instances_is != LODE_UNKNOWN)
        lode_buffer_printf(out, ",\"instances\":%s", result->instances);
    if (result->instances_is > LODE_EXACT)
        add_certainty(",\"instances_is\":\"", result->instances_is, out);
    if (result->graphs)
        add_graphs(it, result, out);
    if (result->embeddings) {
        lode_buffer_puts(out, ",\"embeddings\":");
        add_json_embeddings(out, it->data, result);
    }
    lode_buffer_puts(out, "}\n");
    return LODE_OK;
}

const lode_writer jsonl_writer = {.base = {LODE_IS(lode_writer, LODE_WRITER), .name = "jsonl",
                                           .help = "JSON Lines: one pattern a line",
                                           .offers = LODE_STATELESS, .self_size = sizeof(jsonl),
                                           .open = open_jsonl, .close = close_jsonl},
                                  .extensions = "jsonl json ndjson",
                                  .write = write_jsonl};
