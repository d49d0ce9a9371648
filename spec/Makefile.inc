dist_doc_DATA += spec/README.md spec/code.md spec/comparison.jpg spec/header.md spec/model.md \
	spec/results.md spec/transform.md
