<?xml version="1.0" encoding="UTF-8"?>
<!-- Lets ImageMagick 6 tell a .jscc file by its content, as on standard input. -->
<magicmap>
  <magic name="JSCC" offset="0" target="\213JSCC\r\n\032"/>
</magicmap>
