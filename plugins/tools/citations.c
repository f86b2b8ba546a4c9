/* An XML document of bibliographic records, shaped like an export from a medical index. */
#include "generate.h"

typedef enum content { ELEMENTS, RECORD, WORD, PHRASE, NUMBER, REFERENCE } content;

/* An element occurs with the given chance, and then from 1 to `most` times. Its children follow it
 * in the table, one level deeper. */
typedef struct rule {
    int depth;
    const char *tag;
    content content;
    double chance;
    uint32_t most;
} rule;

static const rule rules[] = {
    {1, "citation", RECORD, 1, 1},     {2, "number", NUMBER, 1, 1},
    {2, "article", ELEMENTS, 1, 1},    {3, "title", PHRASE, 1, 1},
    {3, "journal", ELEMENTS, 0.9, 1},  {4, "name", WORD, 1, 1},
    {4, "issn", NUMBER, 0.95, 1},      {4, "volume", NUMBER, 0.9, 1},
    {4, "issue", NUMBER, 0.7, 1},      {3, "pages", NUMBER, 0.85, 1},
    {3, "language", WORD, 1, 1},       {3, "abstract", ELEMENTS, 0.6, 1},
    {4, "paragraph", PHRASE, 1, 3},    {3, "authors", ELEMENTS, 0.97, 1},
    {4, "author", ELEMENTS, 1, 8},     {5, "surname", WORD, 1, 1},
    {5, "forename", WORD, 0.9, 1},     {5, "initials", WORD, 0.95, 1},
    {5, "suffix", WORD, 0.02, 1},      {5, "affiliation", ELEMENTS, 0.45, 1},
    {6, "institution", WORD, 1, 1},    {6, "country", WORD, 0.8, 1},
    {3, "grants", ELEMENTS, 0.2, 1},   {4, "grant", ELEMENTS, 1, 3},
    {5, "agency", WORD, 1, 1},         {5, "country", WORD, 0.9, 1},
    {2, "history", ELEMENTS, 1, 1},    {3, "date", ELEMENTS, 1, 4},
    {4, "year", NUMBER, 1, 1},         {4, "month", NUMBER, 0.9, 1},
    {4, "day", NUMBER, 0.8, 1},        {2, "headings", ELEMENTS, 0.8, 1},
    {3, "heading", ELEMENTS, 1, 12},   {4, "descriptor", WORD, 1, 1},
    {4, "qualifier", WORD, 0.55, 2},   {2, "chemicals", ELEMENTS, 0.45, 1},
    {3, "chemical", ELEMENTS, 1, 6},   {4, "registry", NUMBER, 1, 1},
    {4, "substance", WORD, 1, 1},      {2, "references", ELEMENTS, 0.3, 1},
    {3, "reference", REFERENCE, 1, 6}, {0},
};

static const char prolog[] = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                             "<!DOCTYPE citations [\n"
                             "<!ATTLIST citation id ID #REQUIRED>\n"
                             "<!ATTLIST reference cites IDREF #REQUIRED>\n"
                             "]>\n"
                             "<citations>\n";

typedef struct document {
    lode_buffer *text;
    lode_rng rng;
    uint64_t records, elements;
} document;

static void print_words(document *doc, uint64_t count)
{
    for (uint64_t w = 0; w < count; w++) {
        lode_buffer_puts(doc->text, w ? " " : "");
        for (uint64_t left = 2 + lode_rng_below(&doc->rng, 3); left; left--) {
            char syllable[2];
            syllable[0] = "bdfgklmnprstvz"[lode_rng_below(&doc->rng, 14)];
            syllable[1] = "aeiou"[lode_rng_below(&doc->rng, 5)];
            lode_buffer_add(doc->text, syllable, sizeof syllable);
        }
    }
}

static void print_element(document *doc, const rule *element)
{
    lode_buffer *text = doc->text;
    doc->elements++;
    lode_buffer_puts(text, "<");
    lode_buffer_puts(text, element->tag);
    if (element->content == RECORD)
        print_number(text, " id=\"c", doc->records++);
    if (element->content == REFERENCE)
        print_number(text, " cites=\"c", lode_rng_below(&doc->rng, doc->records));
    lode_buffer_puts(text,
                     element->content == RECORD || element->content == REFERENCE ? "\">" : ">");
    if (element->content == NUMBER)
        print_number(text, "", 1 + lode_rng_below(&doc->rng, 2000));
    if (element->content == WORD || element->content == PHRASE)
        print_words(doc, element->content == WORD ? 1 : 4 + lode_rng_below(&doc->rng, 12));
    for (const rule *child = element + 1; child->depth > element->depth; child++)
        if (child->depth == element->depth + 1 && lode_rng_unit(&doc->rng) < child->chance)
            for (uint64_t left = 1 + lode_rng_below(&doc->rng, child->most); left; left--)
                print_element(doc, child);
    lode_buffer_puts(text, "</");
    lode_buffer_puts(text, element->tag);
    lode_buffer_puts(text, ">\n");
}

lode_status generate_citations(printer *out, lode_buffer *truth)
{
    (void)truth;
    if (lode_int(out->run, "generate.planted"))
        return lode_refuse(out->run, "generate.planted", "nothing can be planted in citations");
    document doc = {.text = &out->text, .elements = 1};
    uint64_t seed = lode_int(out->run, "run.seed");
    lode_buffer_puts(doc.text, prolog);
    for (uint64_t wanted = lode_int(out->run, "generate.elements"); doc.elements < wanted;) {
        doc.rng = lode_rng_stream(seed, "generate.citation", doc.records);
        print_element(&doc, rules);
        LODE_TRY(printer_drain(out));
    }
    lode_buffer_puts(doc.text, "</citations>\n");
    return LODE_OK;
}
