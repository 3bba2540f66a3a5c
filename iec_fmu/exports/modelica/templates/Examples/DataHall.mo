within IecFmu.Examples;
model DataHall "Indirect evaporative cooling of a data hall's return air, with a trim coil"
  extends Modelica.Icons.Example;
  package Air = Modelica.Media.Air.MoistAir;
  parameter Real m_flow(unit="kg/s") = 9 "Flow of the return air, and of the outdoor air";
  parameter Real IT_load(unit="W") = 100e3 "Heat of the servers";

  inner Modelica.Fluid.System system(energyDynamics=Modelica.Fluid.Types.Dynamics.FixedInitial)
    annotation (Placement(transformation(extent={{80,-70},{100,-50}})));
  Modelica.Blocks.Sources.Sine weather(amplitude=10, f=1/86400, phase=-2.36, offset=296.15)
    "Outdoor dry bulb, 13 to 33 degC" annotation (Placement(transformation(extent={{60,-30},{40,-10}})));
  Modelica.Fluid.Sources.MassFlowSource_T outdoor(
    redeclare package Medium = Air, m_flow=m_flow, use_T_in=true, X={0.007,0.993}, nPorts=1)
    annotation (Placement(transformation(extent={{20,-34},{0,-14}})));
  Modelica.Fluid.Sources.Boundary_pT outside(redeclare package Medium = Air, nPorts=1)
    annotation (Placement(transformation(extent={{-90,-34},{-70,-14}})));
  Modelica.Fluid.Machines.ControlledPump fan(
    redeclare package Medium = Air, p_a_nominal=101325, p_b_nominal=101425, m_flow_nominal=m_flow,
    redeclare function flowCharacteristic =
        Modelica.Fluid.Machines.BaseClasses.PumpCharacteristics.linearFlow (
        V_flow_nominal={0,2*m_flow}, head_nominal={20,0}))
    annotation (Placement(transformation(extent={{-80,6},{-60,26}})));
  IecFmu.Coolers.CondensingCrossflow cooler(
    redeclare package Medium = Air, m_flow_nominal=m_flow,
    spray=min(1, max(0, (weather.y - 288.15)/4)))
    annotation (Placement(transformation(extent={{-40,0},{-20,20}})));
  IecFmu.Coils.CoolingCoil coil(
    redeclare package Medium = Air, m_flow_nominal=m_flow, T_set=297.15, T_dew_set=373.15)
    annotation (Placement(transformation(extent={{10,6},{30,26}})));
  Modelica.Fluid.Vessels.ClosedVolume hall(
    redeclare package Medium = Air, V=2000, T_start=308.15, X_start={0.007,0.993},
    use_portsData=false, use_HeatTransfer=true, nPorts=2)
    annotation (Placement(transformation(extent={{50,50},{70,70}})));
  Modelica.Thermal.HeatTransfer.Sources.FixedHeatFlow servers(Q_flow=IT_load)
    annotation (Placement(transformation(extent={{10,50},{30,70}})));

  Real cooler_share = cooler.Q_total/(cooler.Q_total + coil.Q_total) "Share of the cooling that needs no chiller";
equation
  connect(weather.y, outdoor.T_in) annotation (Line(points={{39,-20},{22,-20}}, color={0,0,127}));
  connect(outdoor.ports[1], cooler.port_a2)
    annotation (Line(points={{0,-24},{-10,-24},{-10,4},{-20,4}}, color={0,127,255}));
  connect(cooler.port_b2, outside.ports[1])
    annotation (Line(points={{-40,4},{-50,4},{-50,-24},{-70,-24}}, color={0,127,255}));
  connect(fan.port_b, cooler.port_a1) annotation (Line(points={{-60,16},{-40,16}}, color={0,127,255}));
  connect(cooler.port_b1, coil.port_a) annotation (Line(points={{-20,16},{10,16}}, color={0,127,255}));
  connect(coil.port_b, hall.ports[1]) annotation (Line(points={{30,16},{60,16},{60,50}}, color={0,127,255}));
  connect(hall.ports[2], fan.port_a)
    annotation (Line(points={{60,50},{60,40},{-90,40},{-90,16},{-80,16}}, color={0,127,255}));
  connect(servers.port, hall.heatPort) annotation (Line(points={{30,60},{50,60}}, color={191,0,0}));
  annotation (
    experiment(StopTime=86400, Tolerance=1e-6),
    Documentation(info="<html><p>A closed loop through a hall of 100 kW, over a dry summer day. The
spray starts at 15 &deg;C outdoors. Plot <code>cooler_share</code>, <code>coil.Q_total</code> and
<code>cooler.water_used</code>.</p></html>"));
end DataHall;
