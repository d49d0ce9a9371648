# The networks' weights are part of the format.
dist_doc_DATA += spec/README.md spec/air.md spec/code.md spec/comparison.jpg spec/container.md \
	spec/example.md spec/header.md spec/model.md spec/results.md spec/transform.md \
	codec/model/trained/networks.c
dist_pkgdata_DATA += spec/jscc.xsd
