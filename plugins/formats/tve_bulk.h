/* A short cut for nearly all lines of a large file: "v 7 C" for the next vertex and "e 3 7 1", with
 * ids that count up. */
#ifndef FORMATS_TVE_BULK_H
#define FORMATS_TVE_BULK_H

#include "scan.h"

/* Takes such lines as come next, if any, and leaves any other untouched. `vertices` and their
 * `labels` are those of the open graph. */
lode_status read_usual_lines(lode_reading *reading, id_map *vertices, lode_ids *labels);

#endif
