<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.truescale.Truescale</id>
  <name>Truescale</name>
  <summary>See a signal's spectrum in its own physical unit</summary>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT</project_license>
  <description>
    <p>
      Truescale shows a signal, its raw DFT and its correctly scaled spectrum in three linked panels.
      It says when a reading is off, and what the true value is.
    </p>
    <p>
      It opens audio, oscilloscope and logger tables, spreadsheets and measurement formats, builds tones
      with sliders, and analyses a sound input live.
    </p>
  </description>
  <launchable type="desktop-id">truescale.desktop</launchable>
  <provides>
    <binary>truescale</binary>
    <mediatype>application/x-truescale</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
