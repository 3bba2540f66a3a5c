within IecFmu.Examples;
model OwnControls "Air handler under two PI controllers of your own, serving a room for a week"
  extends Modelica.Icons.Example;
  package Air = Modelica.Media.Air.MoistAir;

  inner Modelica.Fluid.System system(energyDynamics=Modelica.Fluid.Types.Dynamics.FixedInitial)
    annotation (Placement(transformation(extent={{100,-70},{120,-50}})));
  Modelica.Blocks.Sources.RealExpression weather(
    y=295.15 + 2*time/86400 - 7*cos(2*Modelica.Constants.pi*(time - 3*3600)/86400))
    "A dry week that warms from 15 to 43 degC"
    annotation (Placement(transformation(extent={{-140,0},{-120,20}})));
  Modelica.Fluid.Sources.MassFlowSource_T outdoor(
    redeclare package Medium = Air, m_flow=1, use_T_in=true, X={0.007,0.993}, nPorts=1)
    annotation (Placement(transformation(extent={{-100,2},{-80,22}})));
  Modelica.Fluid.Sources.MassFlowSource_T workingAir(
    redeclare package Medium = Air, m_flow=1, use_T_in=true, X={0.007,0.993}, nPorts=1)
    annotation (Placement(transformation(extent={{-100,-30},{-80,-10}})));
  Modelica.Fluid.Sources.Boundary_pT outside(redeclare package Medium = Air, nPorts=1)
    annotation (Placement(transformation(extent={{-100,-60},{-80,-40}})));
  IecFmu.Plants.TwoStageHybridExternal plant(
    redeclare package Medium = Air, m_flow_nominal=1, dp2_nominal=30, tau=60, T_dew_max=288.15,
    y_heater=max(-supplyLoop.y, 0),
    y_economiser=if weather.y < T_room.T then min(max(supplyLoop.y, 0), 1)*min((T_room.T - weather.y)/2, 1) else 0,
    y_cooler=min(max(supplyLoop.y - 1, 0), 1), y_cooler_fan=1, y_cooler_spray=1,
    y_pad=min(max(supplyLoop.y - 2, 0), 1),
    y_coil=max(supplyLoop.y - 3, 0))
    annotation (Placement(transformation(extent={{-50,-20},{-10,20}})));
  Modelica.Fluid.Sensors.TemperatureTwoPort T_supply(
    redeclare package Medium = Air, allowFlowReversal=false)
    annotation (Placement(transformation(extent={{10,2},{30,22}})));
  Modelica.Fluid.Vessels.ClosedVolume room(
    redeclare package Medium = Air, V=1000, p_start=101355, T_start=297.15, X_start={0.007,0.993},
    use_portsData=false, use_HeatTransfer=true, nPorts=2)
    annotation (Placement(transformation(extent={{90,20},{110,40}})));
  Modelica.Blocks.Sources.Sine load(amplitude=2500, f=1/86400, phase=-2.1, offset=5000)
    annotation (Placement(transformation(extent={{0,34},{16,50}})));
  Modelica.Thermal.HeatTransfer.Sources.PrescribedHeatFlow gains
    annotation (Placement(transformation(extent={{40,32},{60,52}})));
  Modelica.Thermal.HeatTransfer.Sensors.TemperatureSensor T_room
    annotation (Placement(transformation(extent={{70,56},{50,76}})));

  Modelica.Blocks.Sources.Constant setPoint(k=297.15)
    annotation (Placement(transformation(extent={{-140,80},{-120,100}})));
  Modelica.Blocks.Continuous.LimPID roomLoop(
    controllerType=Modelica.Blocks.Types.SimpleController.PI, k=3, Ti=1200, yMin=287.15,
    yMax=303.15, initType=Modelica.Blocks.Types.Init.InitialOutput, y_start=294.15)
    "Resets the supply set point" annotation (Placement(transformation(extent={{-100,80},{-80,100}})));
  Modelica.Blocks.Continuous.LimPID supplyLoop(
    controllerType=Modelica.Blocks.Types.SimpleController.PI, k=0.03, Ti=60, yMin=-1, yMax=4,
    initType=Modelica.Blocks.Types.Init.InitialState)
    "Sequences the heater (below 0), then the economiser, cooler, pad and coil"
    annotation (Placement(transformation(extent={{-20,100},{-40,80}})));
equation
  connect(weather.y, outdoor.T_in) annotation (Line(points={{-119,10},{-110,10},{-110,16},{-102,16}}, color={0,0,127}));
  connect(weather.y, workingAir.T_in) annotation (Line(points={{-119,10},{-110,10},{-110,-16},{-102,-16}}, color={0,0,127}));
  connect(outdoor.ports[1], plant.port_a1) annotation (Line(points={{-80,12},{-50,12}}, color={0,127,255}));
  connect(workingAir.ports[1], plant.port_a3) annotation (Line(points={{-80,-20},{-70,-20},{-70,0},{-50,0}}, color={0,127,255}));
  connect(plant.port_b1, T_supply.port_a) annotation (Line(points={{-10,12},{10,12}}, color={0,127,255}));
  connect(T_supply.port_b, room.ports[1]) annotation (Line(points={{30,12},{98,12},{98,20}}, color={0,127,255}));
  connect(room.ports[2], plant.port_a2) annotation (Line(points={{102,20},{102,-12},{-10,-12}}, color={0,127,255}));
  connect(plant.port_b2, outside.ports[1]) annotation (Line(points={{-50,-12},{-60,-12},{-60,-50},{-80,-50}}, color={0,127,255}));
  connect(load.y, gains.Q_flow) annotation (Line(points={{17,42},{40,42}}, color={0,0,127}));
  connect(gains.port, room.heatPort) annotation (Line(points={{60,42},{80,42},{80,30},{90,30}}, color={191,0,0}));
  connect(T_room.port, room.heatPort) annotation (Line(points={{70,66},{80,66},{80,30},{90,30}}, color={191,0,0}));
  connect(setPoint.y, roomLoop.u_s) annotation (Line(points={{-119,90},{-102,90}}, color={0,0,127}));
  connect(T_room.T, roomLoop.u_m) annotation (Line(points={{49,66},{-90,66},{-90,78}}, color={0,0,127}));
  connect(roomLoop.y, plant.T_supply) annotation (Line(points={{-79,90},{-70,90},{-70,40},{-48,40},{-48,22}}, color={0,0,127}));
  // Cooling acts in reverse, so the measurement and the set point change places.
  connect(T_supply.T, supplyLoop.u_s) annotation (Line(points={{20,23},{20,90},{-18,90}}, color={0,0,127}));
  connect(roomLoop.y, supplyLoop.u_m) annotation (Line(points={{-79,90},{-70,90},{-70,110},{-30,110},{-30,102}}, color={0,0,127}));
  annotation (
    experiment(StopTime=604800, Tolerance=1e-6),
    Diagram(coordinateSystem(extent={{-150,-80},{130,120}})),
    Documentation(info="<html><p>The plant comes from <code>iec-fmu export two_stage --plant hybrid
--control external --format modelica</code>, so each of its actuators is an input. One controller
resets the supply temperature to hold the room at 24 &deg;C, and the other brings in the stages in
turn. Plot <code>T_room.T</code>, <code>supplyLoop.y</code> and <code>plant.P_electric</code>.</p></html>"));
end OwnControls;
