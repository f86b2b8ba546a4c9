/* Files that igraph parses. Each reader first scans its text, to cut it into graphs, since igraph
 * reads only the first, and to refuse what igraph would misread. */
#ifndef FORMATS_IGRAPH_IMPORT_H
#define FORMATS_IGRAPH_IMPORT_H

#include "../scan.h"

#include <igraph.h>

/* The `self` of each reader. */
typedef struct importer {
    lode_reading *reading;
    lode_buffer text;            /* the file, as far as it has been scanned */
    LODE_ARRAY(bool) undirected; /* by edge; beyond its end, `piece.directed` holds */
    lode_buffer id;
    LODE_ARRAY(uint64_t) lines; /* by line of the piece, the line of the file; or empty */
    bool explained, warned;
} importer;

/* One graph of a file. */
typedef struct piece {
    igraph_error_t (*parse)(igraph_t *graph, FILE *file);
    char *text;
    size_t size;
    uint64_t line;  /* of the file, where the piece starts; may be 0 for the first */
    const char *id; /* may be NULL */
    bool directed;  /* for all its edges but those in `undirected` */
    bool numbered;  /* vertices are known by their position from 1, and labelled by name */
} piece;

lode_status import_piece(importer *self, const piece *it);

/* Reads the whole source into `text`, as UTF-8 with line feeds. */
lode_status import_text(importer *self, lode_reading *reading);

lode_status import_finish(void *self, lode_reading *reading);
void import_close(void *self);

extern const lode_reader graphml_reader, gml_reader, pajek_reader;

#endif
