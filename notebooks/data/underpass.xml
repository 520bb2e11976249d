<?xml version="1.0" encoding="UTF-8"?>
<!-- A sample for lesson 13. The underpass and its figures are invented. Times are in months. -->
<opsa-mef>
  <define-fault-tree name="underpass">
    <define-gate name="flood">
      <label>The underpass floods in a storm</label>
      <or>
        <basic-event name="grate"/>
        <gate name="no_pumping"/>
        <gate name="no_signal"/>
      </or>
    </define-gate>
    <define-gate name="no_pumping">
      <and>
        <gate name="idle_A"/>
        <gate name="idle_B"/>
      </and>
    </define-gate>
    <define-gate name="idle_A">
      <or>
        <basic-event name="pump_A"/>
        <gate name="no_power"/>
      </or>
    </define-gate>
    <define-gate name="idle_B">
      <or>
        <basic-event name="pump_B"/>
        <gate name="no_power"/>
      </or>
    </define-gate>
    <define-gate name="no_power">
      <and>
        <basic-event name="mains"/>
        <basic-event name="generator"/>
      </and>
    </define-gate>
    <define-gate name="no_signal">
      <label>Too few float switches rise to start the pumps</label>
      <atleast min="2">
        <basic-event name="float_1"/>
        <basic-event name="float_2"/>
        <basic-event name="float_3"/>
      </atleast>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-basic-event name="grate"><float value="0.002"/></define-basic-event>
    <define-basic-event name="pump_A"><float value="0.05"/></define-basic-event>
    <define-basic-event name="pump_B"><float value="0.05"/></define-basic-event>
    <define-basic-event name="mains"><float value="0.02"/></define-basic-event>
    <define-basic-event name="generator">
      <label>The generator has seized since it was last tested</label>
      <exponential><float value="0.02"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-parameter name="sticking"><float value="0.005"/></define-parameter>
    <define-basic-event name="float_1">
      <exponential><parameter name="sticking"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="float_2">
      <exponential><parameter name="sticking"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="float_3">
      <exponential><parameter name="sticking"/><system-mission-time/></exponential>
    </define-basic-event>
  </model-data>
</opsa-mef>
