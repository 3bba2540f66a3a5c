%% macro placed(at)
annotation (Placement(transformation(origin={«at.x»,«at.y»}, extent={{-«at.size»,-«at.size»},{«at.size»,«at.size»}}, rotation=«at.turn»)))
{%- endmacro %}
within IecFmu.«name.package»;
model «name.model» «component.description|quoted»
  import «own.Equations» = IecFmu.Internal.«name.internal»;
%% if inlets
  replaceable package Medium = Modelica.Media.Air.MoistAir
    constrainedby Modelica.Media.Interfaces.PartialMedium
    "Moist air, with water as its first substance"
    annotation (choicesAllMatching=true);
%% endif
%% if has_water
  replaceable package MediumWater = Modelica.Media.Water.ConstantPropertyLiquidWater
    constrainedby Modelica.Media.Interfaces.PartialMedium "Medium of the water side"
    annotation (choicesAllMatching=true);
%% endif

%% for each in dialog
  parameter «each.type» «each.name»«each.attributes» = «each.default»
    «each.description|quoted»
    annotation («each.annotation»);
%% endfor
%% if inlets
  final parameter Real scale = m_flow_nominal/«design_flow|number» "Ratio of this size to the size at export";
%% endif

%% for port in ports
  Modelica.Fluid.Interfaces.FluidPort_«port.side» «port.name»(
    redeclare final package Medium = «port.medium»,
    m_flow(«"min" if port.side == "a" else "max"»=if «reversible[port.name]» then «"-" if port.side == "a" else ""»Modelica.Constants.inf else 0),
    h_outflow(start=«port.medium».h_default)) «port.description|quoted»
    «placed(icon.places[port.name])»;
%% endfor
%% for v in signals
  Modelica.Blocks.Interfaces.RealInput «v.name|flat»(«v|unit_attributes») «v.description|quoted»
    «placed(icon.places[v.name])»;
%% endfor
%% for v in outputs
  Modelica.Blocks.Interfaces.RealOutput «v.name|flat»(«v|unit_attributes») «v.description|quoted»{% if v.name in icon.places %}
    «placed(icon.places[v.name])»{% endif %};
%% endfor
%% for port in ports if port.air in inlets or port.air in outlets
  IecFmu.Interfaces.Air «port.air» «port.description|quoted»;
%% endfor
%% if has_water
  Modelica.Units.SI.MassFlowRate m_water "Water flow through the coil";
  Modelica.Units.SI.Temperature T_water_in "Entering water temperature";
%% endif

protected
  parameter Real values[«parameters|length + 1»] = «own.Equations».pack(«parameters|map(attribute="name")|map("flat")|join(", ")»);
  parameter «own.Equations».Memory memory = «own.Equations».Memory(values);
%% for declaration in hidden
  «declaration»;
%% endfor
%% if outlets
  Real T_leaving[«outlets|length»](each unit="K", each start=293.15, each nominal=300);
  Real X_leaving[«outlets|length»](each unit="kg/kg", each start=0.01, each nominal=0.01);

initial equation
  if tau > 0 then
    der(T_leaving) = zeros(«outlets|length»);
    der(X_leaving) = zeros(«outlets|length»);
  end if;
%% endif

equation
%% for inlet in inlets
%% set a = streams.ports[inlet]
  «inlet».m_flow = «a».m_flow;
  «inlet».p = «a».p;
  «inlet».forward.X_w = inStream(«a».Xi_outflow[1]);
  «inlet».forward.T = Medium.temperature(Medium.setState_phX(
    «a».p, inStream(«a».h_outflow), {«inlet».forward.X_w, 1 - «inlet».forward.X_w}));

%% endfor
%% for result in results
  «result» = «own.Equations».result(«(["memory", loop.index] + arguments)|join(", ")»);
%% endfor

%% if outlets
  if tau > 0 then
    tau*der(T_leaving) = {«outlets|join(".forward.T, ")».forward.T} - T_leaving;
    tau*der(X_leaving) = {«outlets|join(".forward.X_w, ")».forward.X_w} - X_leaving;
  else
    T_leaving = {«outlets|join(".forward.T, ")».forward.T};
    X_leaving = {«outlets|join(".forward.X_w, ")».forward.X_w};
  end if;
%% endif
%% for outlet in outlets
%% set b = streams.ports[outlet]
  «b».Xi_outflow[1] = X_leaving[«loop.index»];
  «b».h_outflow = Medium.specificEnthalpy(Medium.setState_pTX(
    «b».p, T_leaving[«loop.index»], {X_leaving[«loop.index»], 1 - X_leaving[«loop.index»]}));
%% endfor

%% for equation in balances
  «equation»;
%% endfor
%% if has_water

  m_water = port_a_water.m_flow;
  T_water_in = MediumWater.temperature(MediumWater.setState_phX(
    port_a_water.p, inStream(port_a_water.h_outflow), inStream(port_a_water.Xi_outflow)));
  0 = port_a_water.m_flow + port_b_water.m_flow;
  port_a_water.p - port_b_water.p =
    dp_water_nominal*IecFmu.Interfaces.squareLaw(m_water/rated_water_flow);
  port_b_water.h_outflow = inStream(port_a_water.h_outflow) + «cp_water|number»*(T_water_out - T_water_in);
  port_a_water.h_outflow =
    if allowFlowReversalWater then inStream(port_b_water.h_outflow) else MediumWater.h_default;
%% for this, other in ("ab", "ba")
  port_«this»_water.Xi_outflow = inStream(port_«other»_water.Xi_outflow);
  port_«this»_water.C_outflow = inStream(port_«other»_water.C_outflow);
%% endfor
%% endif

%% for check in checks
  assert(noEvent(«check.condition»),
    getInstanceName() + «check.before|quoted» + String(«check.value») + «check.after|quoted»{% if check.is_warning %},
    AssertionLevel.warning{% endif %});
%% endfor

  annotation (
    defaultComponentName=«instance|quoted»,
    Icon(coordinateSystem(extent={{-100,-100},{100,100}}), graphics={
      «icon.shapes|join(",\n      ")»}),
    Documentation(info="<html>
%% include "info.html"
</html>"));
end «name.model»;
