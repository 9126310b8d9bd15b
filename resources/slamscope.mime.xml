<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-slamscope-scenario">
    <comment>Slamscope scenario</comment>
    <sub-class-of type="text/plain"/>
    <magic priority="60"><match type="string" offset="0" value="[scenario]\nversion"/></magic>
  </mime-type>
  <mime-type type="application/x-slamscope-recipe">
    <comment>Slamscope recipe</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.recipe" weight="40"/>
    <magic priority="60"><match type="string" offset="0:512" value="[recipe]\nversion"/></magic>
  </mime-type>
  <mime-type type="application/x-ros-bag">
    <comment>ROS bag</comment>
    <glob pattern="*.bag" weight="40"/>
    <glob pattern="*.db3" weight="40"/>
    <magic><match type="string" offset="0" value="#ROSBAG V2.0"/></magic>
  </mime-type>
  <mime-type type="application/x-mcap">
    <comment>MCAP recording</comment>
    <glob pattern="*.mcap"/>
    <magic><match type="string" offset="1" value="MCAP0"/></magic>
  </mime-type>
  <mime-type type="application/x-g2o-graph">
    <comment>g2o graph</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.g2o"/>
  </mime-type>
  <mime-type type="application/x-matlab-data">
    <comment>MATLAB data</comment>
    <glob pattern="*.mat" weight="40"/>
    <magic><match type="string" offset="11" value="MAT-file"/></magic>
  </mime-type>
  <mime-type type="application/x-numpy-data">
    <comment>NumPy arrays</comment>
    <glob pattern="*.npz"/>
    <glob pattern="*.npy"/>
  </mime-type>
</mime-info>
