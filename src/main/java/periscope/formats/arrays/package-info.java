/** Numeric arrays in other people's file formats. Internal. */
@NullMarked
package periscope.formats.arrays;

import org.jspecify.annotations.NullMarked;
