<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="thermal_room" guid="{thermal-room-1}"
    description="A well-mixed room with thermal mass and an envelope">
  <CoSimulation modelIdentifier="room" canHandleVariableCommunicationStepSize="true"
      canGetAndSetFMUstate="true" canNotUseMemoryManagementFunctions="true"/>
  <UnitDefinitions>
    <Unit name="degC"><BaseUnit K="1" offset="273.15"/></Unit>
    <Unit name="g/kg"><BaseUnit factor="0.001"/></Unit>
    <Unit name="kg/s"><BaseUnit kg="1" s="-1"/></Unit>
    <Unit name="kW"><BaseUnit kg="1" m="2" s="-3" factor="1000"/></Unit>
    <Unit name="kW/K"><BaseUnit kg="1" m="2" s="-3" K="-1" factor="1000"/></Unit>
    <Unit name="kJ/K"><BaseUnit kg="1" m="2" s="-2" K="-1" factor="1000"/></Unit>
  </UnitDefinitions>
  <ModelVariables>
    <ScalarVariable name="mSup" valueReference="0" causality="input" description="Supply of dry air">
      <Real unit="kg/s" start="1" min="0"/>
    </ScalarVariable>
    <ScalarVariable name="TSup" valueReference="1" causality="input" description="Supply temperature">
      <Real unit="degC" start="18"/>
    </ScalarVariable>
    <ScalarVariable name="wSup" valueReference="2" causality="input" description="Supply humidity ratio">
      <Real unit="g/kg" start="8"/>
    </ScalarVariable>
    <ScalarVariable name="TOut" valueReference="3" causality="input" description="Outdoor temperature">
      <Real unit="degC" start="30"/>
    </ScalarVariable>
    <ScalarVariable name="C" valueReference="4" causality="parameter" variability="fixed" description="Heat capacity">
      <Real unit="kJ/K" start="20000" min="1"/>
    </ScalarVariable>
    <ScalarVariable name="UA" valueReference="5" causality="parameter" variability="fixed" description="Envelope conductance">
      <Real unit="kW/K" start="0.2" min="0.001"/>
    </ScalarVariable>
    <ScalarVariable name="QGain" valueReference="6" causality="parameter" variability="fixed" description="Sensible gain">
      <Real unit="kW" start="5"/>
    </ScalarVariable>
    <ScalarVariable name="TStart" valueReference="7" causality="parameter" variability="fixed" description="Room temperature at the start">
      <Real unit="degC" start="24"/>
    </ScalarVariable>
    <ScalarVariable name="TRoom" valueReference="8" causality="output" description="Room temperature">
      <Real unit="degC"/>
    </ScalarVariable>
    <ScalarVariable name="TMean" valueReference="9" causality="output" description="Mean room temperature over the last step">
      <Real unit="degC"/>
    </ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs>
      <Unknown index="9" dependencies=""/>
      <Unknown index="10" dependencies=""/>
    </Outputs>
    <InitialUnknowns>
      <Unknown index="9" dependencies="8"/>
      <Unknown index="10" dependencies="8"/>
    </InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
