<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: MIT -->
<!-- There is no pattern for *.po, which is gettext's, nor for *.dsk, which is everyone's. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-prodos-disk-image">
    <comment>ProDOS disk image</comment>
    <generic-icon name="media-floppy"/>
    <!-- A volume header with no block before it, in ProDOS order and in DOS order. -->
    <magic priority="60">
      <match type="string" offset="1024" value="\x00\x00\x00\x00\xf0" mask="0xffff00fff0">
        <match type="byte" offset="1059" value="0x27"/>
      </match>
      <match type="string" offset="2816" value="\x00\x00\x00\x00\xf0" mask="0xffff00fff0">
        <match type="byte" offset="2851" value="0x27"/>
      </match>
    </magic>
    <glob pattern="*.hdv"/>
  </mime-type>
  <mime-type type="application/x-2img-disk-image">
    <comment>Apple II disk image (2IMG)</comment>
    <generic-icon name="media-floppy"/>
    <magic priority="60">
      <match type="string" offset="0" value="2IMG"/>
    </magic>
    <glob pattern="*.2mg"/>
    <glob pattern="*.2img"/>
  </mime-type>
  <mime-type type="application/x-woz-disk-image">
    <comment>Apple II disk image (WOZ)</comment>
    <generic-icon name="media-floppy"/>
    <magic priority="60">
      <match type="string" offset="0" value="WOZ1\xff\n\r\n"/>
      <match type="string" offset="0" value="WOZ2\xff\n\r\n"/>
    </magic>
    <glob pattern="*.woz"/>
  </mime-type>
</mime-info>
