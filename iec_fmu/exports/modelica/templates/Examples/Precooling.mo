within IecFmu.Examples;
model Precooling "Precooling of outdoor air with exhaust air, compared with a coil alone"
  extends Modelica.Icons.Example;
  package Air = Modelica.Media.Air.MoistAir;

  Modelica.Blocks.Sources.Sine weather(amplitude=5, f=1/86400, phase=-2.36, offset=303.15)
    "Outdoor dry bulb, 25 degC at night and 35 degC in the afternoon"
    annotation (Placement(transformation(extent={{-140,40},{-120,60}})));
  Modelica.Fluid.Sources.MassFlowSource_T outdoor(
    redeclare package Medium = Air, m_flow=1, use_T_in=true, X={0.014,0.986}, nPorts=1)
    annotation (Placement(transformation(extent={{-90,36},{-70,56}})));
  Modelica.Fluid.Sources.MassFlowSource_T exhaust(
    redeclare package Medium = Air, m_flow=1, T=297.15, X={0.0092,0.9908}, nPorts=1)
    annotation (Placement(transformation(extent={{30,0},{10,20}})));
  Modelica.Fluid.Sources.Boundary_pT outside(redeclare package Medium = Air, nPorts=1)
    annotation (Placement(transformation(extent={{-90,0},{-70,20}})));
  Modelica.Fluid.Sources.Boundary_pT room(redeclare package Medium = Air, nPorts=2)
    annotation (Placement(transformation(extent={{110,0},{90,20}})));
  IecFmu.Coolers.CondensingCrossflow cooler(redeclare package Medium = Air, m_flow_nominal=1, spray=1)
    annotation (Placement(transformation(extent={{-40,30},{-20,50}})));
  IecFmu.Coils.CoolingCoil coil(redeclare package Medium = Air, T_set=286.15, T_dew_set=286.15)
    annotation (Placement(transformation(extent={{40,36},{60,56}})));
  IecFmu.Chillers.ChillerConstantCop chiller(Q_load=coil.Q_total, T_condenser=weather.y)
    annotation (Placement(transformation(extent={{40,76},{60,96}})));

  Modelica.Fluid.Sources.MassFlowSource_T baselineOutdoor(
    redeclare package Medium = Air, m_flow=1, use_T_in=true, X={0.014,0.986}, nPorts=1)
    annotation (Placement(transformation(extent={{-90,-50},{-70,-30}})));
  IecFmu.Coils.CoolingCoil baselineCoil(
    redeclare package Medium = Air, T_set=286.15, T_dew_set=286.15)
    annotation (Placement(transformation(extent={{40,-50},{60,-30}})));
  IecFmu.Chillers.ChillerConstantCop baselineChiller(
    Q_load=baselineCoil.Q_total, T_condenser=weather.y)
    annotation (Placement(transformation(extent={{40,-90},{60,-70}})));

  Real E_saving(unit="W") = baselineChiller.P_electric - chiller.P_electric "Chiller power saved";
  Real E_net(unit="W") = E_saving - cooler.P_fan - cooler.P_pump "Saving net of fans and pump";
equation
  connect(weather.y, outdoor.T_in) annotation (Line(points={{-119,50},{-92,50}}, color={0,0,127}));
  connect(weather.y, baselineOutdoor.T_in)
    annotation (Line(points={{-119,50},{-106,50},{-106,-36},{-92,-36}}, color={0,0,127}));
  connect(outdoor.ports[1], cooler.port_a1) annotation (Line(points={{-70,46},{-40,46}}, color={0,127,255}));
  connect(cooler.port_b1, coil.port_a) annotation (Line(points={{-20,46},{40,46}}, color={0,127,255}));
  connect(coil.port_b, room.ports[1])
    annotation (Line(points={{60,46},{80,46},{80,10},{90,10}}, color={0,127,255}));
  connect(exhaust.ports[1], cooler.port_a2)
    annotation (Line(points={{10,10},{-10,10},{-10,34},{-20,34}}, color={0,127,255}));
  connect(cooler.port_b2, outside.ports[1])
    annotation (Line(points={{-40,34},{-56,34},{-56,10},{-70,10}}, color={0,127,255}));
  connect(baselineOutdoor.ports[1], baselineCoil.port_a)
    annotation (Line(points={{-70,-40},{40,-40}}, color={0,127,255}));
  connect(baselineCoil.port_b, room.ports[2])
    annotation (Line(points={{60,-40},{80,-40},{80,10},{90,10}}, color={0,127,255}));
  annotation (
    experiment(StopTime=86400, Tolerance=1e-6),
    Diagram(coordinateSystem(extent={{-150,-110},{120,110}})),
    Documentation(info="<html><p>A humid summer day, at 1 kg/s. Plot <code>E_saving</code> and
<code>E_net</code>. The baseline is a coil alone; <code>iec-fmu run precooling</code> sets the
cooler against heat recovery too, with the losses of installed units.</p></html>"));
end Precooling;
