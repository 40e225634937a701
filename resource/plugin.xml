<library path=".">
  <class name="Attitude" type="rot_bridge.viewers.plugin.AttitudePlugin" base_class_type="rqt_gui_py::Plugin">
    <description>Shows the angles of every running rot_bridge as curves, numbers and an artificial horizon.</description>
    <qtgui>
      <group>
        <label>Visualization</label>
        <icon type="theme">folder</icon>
        <statustip>Plugins related to visualization.</statustip>
      </group>
      <label>Attitude</label>
      <icon type="theme">view-refresh</icon>
      <statustip>The angles of every running rot_bridge.</statustip>
    </qtgui>
  </class>
</library>
