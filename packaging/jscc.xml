<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="image/x-jscc">
    <comment>JSCC image</comment>
    <acronym>JSCC</acronym>
    <expanded-acronym>Joint Source-Channel Coding</expanded-acronym>
    <magic priority="50">
      <match type="string" offset="0" value="\213JSCC\r\n\032\n"/>
    </magic>
    <glob pattern="*.jscc"/>
  </mime-type>
</mime-info>
