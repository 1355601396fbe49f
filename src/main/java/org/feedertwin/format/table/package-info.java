/** CSV tables and YAML mappings as people save them, with errors that name the line. Knows nothing of electricity. */
@NullMarked
package org.feedertwin.format.table;

import org.jspecify.annotations.NullMarked;
