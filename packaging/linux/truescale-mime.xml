<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-truescale">
    <comment>Truescale project</comment>
    <sub-class-of type="application/json"/>
    <icon name="truescale"/>
    <glob pattern="*.truescale"/>
  </mime-type>
  <mime-type type="application/x-tdms">
    <comment>TDMS measurement</comment>
    <glob pattern="*.tdms"/>
  </mime-type>
  <mime-type type="application/x-uff">
    <comment>Universal File Format data</comment>
    <glob pattern="*.uff"/>
    <glob pattern="*.unv"/>
  </mime-type>
  <mime-type type="application/x-matlab-data">
    <comment>MATLAB data</comment>
    <glob pattern="*.mat"/>
  </mime-type>
</mime-info>
