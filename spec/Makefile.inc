dist_doc_DATA += spec/README.md spec/code.md spec/header.md spec/model.md spec/transform.md
