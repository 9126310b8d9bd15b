<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.slamscope.Slamscope</id>
  <name>Slamscope</name>
  <summary>Debug EKF localization and SLAM</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>GPL-3.0-or-later</project_license>
  <description>
    <p>
      Slamscope opens a robot's log or simulates a drive, and steps an extended Kalman filter through it frame by
      frame, with live sliders. It tests what is wrong with the robot, shows the evidence and applies the fix.
    </p>
  </description>
  <launchable type="desktop-id">slamscope.desktop</launchable>
  <provides>
    <binary>slamscope</binary>
    <mediatype>application/x-slamscope-scenario</mediatype>
    <mediatype>application/x-slamscope-recipe</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
