/* The names of metadata items. spec/container.md defines their values. */
#ifndef FORMAT_PICTURE_ITEMS_H
#define FORMAT_PICTURE_ITEMS_H

/* What the samples mean. */
#define ITEM_RANGE "sample-range"
#define ITEM_VALID "valid-samples"
#define ITEM_STORED "stored-form"
#define ITEM_EXCEPTIONS "stored-exceptions"
#define ITEM_MAXVAL "pnm-maxval"
#define ITEM_PREMULTIPLIED "tiff-alpha"
#define ITEM_LAB_D65 "tiff-lab"
#define ITEM_FITS_MEANING "fits-meaning"
#define ITEM_PNG_MEANING "png-meaning"

/* What the colours mean. */
#define ITEM_ICC "icc"
#define ITEM_GAMMA "gamma"
#define ITEM_CHROMATICITIES "chromaticities"

#define ITEM_COMMENT "comment"
#define ITEM_TEXT "text"
#define ITEM_RESOLUTION "resolution"
#define ITEM_EXIF "exif"
#define ITEM_XMP "xmp"
#define ITEM_IPTC "iptc"
#define ITEM_GEOTIFF "geotiff"
#define ITEM_TIFF_TAGS "tiff-tags"
#define ITEM_PNG_CHUNKS "png-chunks"
#define ITEM_FITS_CARDS "fits-cards"
#define ITEM_TUPLE_TYPE "pam-tuple-type"

#endif
