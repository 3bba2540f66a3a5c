within IecFmu.Examples;
model DesiccantCycle "A wheel dries fresh air and a cooler cools it; the heated exhaust regenerates"
  extends Modelica.Icons.Example;
  package Air = Modelica.Media.Air.MoistAir;

  Modelica.Blocks.Sources.Sine weather(amplitude=4, f=1/86400, phase=-2.36, offset=302.15)
    annotation (Placement(transformation(extent={{-140,20},{-120,40}})));
  Modelica.Fluid.Sources.MassFlowSource_T outdoor(
    redeclare package Medium = Air, m_flow=1, use_T_in=true, X={0.013,0.987}, nPorts=1)
    annotation (Placement(transformation(extent={{-100,16},{-80,36}})));
  Modelica.Fluid.Sources.Boundary_pT outside(redeclare package Medium = Air, nPorts=1)
    annotation (Placement(transformation(extent={{-100,-30},{-80,-10}})));
  Modelica.Fluid.Sources.MassFlowSource_T exhaust(
    redeclare package Medium = Air, m_flow=1, T=298.15, X={0.0105,0.9895}, nPorts=1)
    annotation (Placement(transformation(extent={{100,-30},{80,-10}})));
  Modelica.Fluid.Sources.Boundary_pT room(redeclare package Medium = Air, nPorts=1)
    annotation (Placement(transformation(extent={{100,16},{80,36}})));
  IecFmu.Wheels.DesiccantWheel wheel(redeclare package Medium = Air, m_flow_nominal=1, bypass=0)
    annotation (Placement(transformation(extent={{-60,10},{-40,30}})));
  IecFmu.Coolers.CondensingCounterflow cooler(
    redeclare package Medium = Air, m_flow_nominal=1, spray=1)
    annotation (Placement(transformation(extent={{30,10},{50,30}})));
  IecFmu.Components.Heater heater(redeclare package Medium = Air, T_set=353.15)
    annotation (Placement(transformation(extent={{0,-30},{-20,-10}})));

  Real Q_cooling(unit="W") =
    wheel.port_a1.m_flow*(inStream(wheel.port_a1.h_outflow) - cooler.port_b1.h_outflow)
    "Enthalpy taken from the fresh air";
  Real thermal_COP = Q_cooling/heater.Q_heat;
equation
  connect(weather.y, outdoor.T_in) annotation (Line(points={{-119,30},{-102,30}}, color={0,0,127}));
  connect(outdoor.ports[1], wheel.port_a1) annotation (Line(points={{-80,26},{-60,26}}, color={0,127,255}));
  connect(wheel.port_b1, cooler.port_a1) annotation (Line(points={{-40,26},{30,26}}, color={0,127,255}));
  connect(cooler.port_b1, room.ports[1]) annotation (Line(points={{50,26},{80,26}}, color={0,127,255}));
  connect(exhaust.ports[1], cooler.port_a2)
    annotation (Line(points={{80,-20},{64,-20},{64,14},{50,14}}, color={0,127,255}));
  connect(cooler.port_b2, heater.port_a)
    annotation (Line(points={{30,14},{16,14},{16,-20},{0,-20}}, color={0,127,255}));
  connect(heater.port_b, wheel.port_a2)
    annotation (Line(points={{-20,-20},{-30,-20},{-30,14},{-40,14}}, color={0,127,255}));
  connect(wheel.port_b2, outside.ports[1])
    annotation (Line(points={{-60,14},{-70,14},{-70,-20},{-80,-20}}, color={0,127,255}));
  annotation (
    experiment(StopTime=86400, Tolerance=1e-6),
    Diagram(coordinateSystem(extent={{-150,-60},{110,60}})),
    Documentation(info="<html><p>The wheel, the cooler and the heater form an algebraic loop, which
needs no start values. Plot <code>thermal_COP</code> and <code>cooler.primary_out.forward.T</code>.
The cooler's exhaust is humid, so it regenerates poorly: the plant <code>PenningtonHybrid</code>
does better.</p></html>"));
end DesiccantCycle;
