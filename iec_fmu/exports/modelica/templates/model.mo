%% macro attributes(v, limits=true)
unit=«v.unit|quoted»{% if v.unit == "K" %}, displayUnit="«"K" if v.difference else "degC"»"{% endif %}{% if limits and v.limits %}, min=«v.limits[0]|number», max=«v.limits[1]|number»{% endif %}
{%- endmacro %}
%% macro external(call)
external "C" «call»
      annotation (Include="#include \"«prefix».c\"", IncludeDirectory="modelica://IecFmu/Resources/Include");
{%- endmacro %}
%% macro law_call(law, flow)
{% if law.function is none %}«law.constant|number»{% else %}law_«law_numbers[identity(law)]»(memory, «flow», scale, p_nominal{% for name in law.signals %}, «name|flat»{% endfor %}){% endif %}
{%- endmacro %}
%% macro placed(x, y, size=10, turn=0)
annotation (Placement(transformation(origin={«x»,«y»}, extent={{-«size»,-«size»},{«size»,«size»}}, rotation=«turn»)))
{%- endmacro %}
within IecFmu.«package»;
model «name» «component.description|quoted»
%% if inlets
  replaceable package Medium = Modelica.Media.Air.MoistAir
    constrainedby Modelica.Media.Interfaces.PartialMedium
    "Moist air, with water as its first substance"
    annotation (choicesAllMatching=true);

  parameter Real m_flow_nominal(unit="kg/s", min=1e-6) = «design_flow|number»
    "Design flow at «streams.ports[inlets[0]]», which scales the other sizes"
    annotation (Dialog(group="Size"));
  final parameter Real scale = m_flow_nominal/«design_flow|number»;
%% endif
%% for v in parameters
  parameter Real «v.name|flat»(«attributes(v)») = «v.start|number»«"*scale" if v.name in scaled else ""»
    «v.description|quoted»
    annotation (Dialog(group=«groups[v.name]|quoted»));
%% endfor
%% if inlets
  parameter Real p_nominal(unit="Pa", min=30000, max=150000) = «design_pressure|number»
    "Pressure that sets the air's density in the pressure drops"
    annotation (Dialog(tab="Advanced"));
  parameter Real tau(unit="s", min=0) = 0
    "Time constant of the leaving air's state; 0 is steady"
    annotation (Evaluate=true, Dialog(tab="Dynamics"));
%% endif

%% for port in ports
  Modelica.Fluid.Interfaces.FluidPort_«port.side» «port.name»(
    redeclare final package Medium = Medium,
    h_outflow(start=Medium.h_default)) «port.description|quoted»
    «placed(port.x, port.y)»;
%% endfor
%% for v in signals
  Modelica.Blocks.Interfaces.RealInput «v.name|flat»(«attributes(v, false)») «v.description|quoted»
    «placed((-100 + 200 * loop.index / (loop.length + 1))|round|int, 112, 12, 270)»;
%% endfor
%% for v in outputs
  Modelica.Blocks.Interfaces.RealOutput «v.name|flat»(«attributes(v)») «v.description|quoted»{% if loop.first %}
    «placed(0, -110, 10, 270)»{% endif %};
%% endfor
%% for port in ports if port.air not in streams.discharges
  IecFmu.Interfaces.Air «port.air» «port.description|quoted»;
%% endfor

protected
  class Memory "The parameters and the last point, in C"
    extends ExternalObject;
    function constructor
      input Real values[:];
      output Memory memory;
    «external("memory = " ~ prefix ~ "_new(values)")»
    end constructor;
    function destructor
      input Memory memory;
    «external(prefix ~ "_free(memory)")»
    end destructor;
  end Memory;

  function pack "Parameters of mixed units as one array"
%% for v in parameters
    input Real p«loop.index»;
%% endfor
    output Real values[«parameters|length + 1»];
  algorithm
    values := { {%- for v in parameters %}p«loop.index», {% endfor %}0.0};
  end pack;

%% for law in laws
  pure function law_«loop.index0» "A pressure drop or a share of a flow, at the nominal density"
    input Memory memory;
    input Real m_flow;
    input Real scale;
    input Real p;
%% for _ in law.signals
    input Real u«loop.index»;
%% endfor
    output Real y;
  «external("y = " ~ prefix ~ "_law_" ~ loop.index0 ~ "(memory, m_flow, scale, p" ~ numbered(", u", law.signals) ~ ")")»
  end law_«loop.index0»;

%% endfor
  pure function evaluate "The model's equations"
    input Memory memory;
%% for _ in arguments
    input Real u«loop.index»;
%% endfor
%% for _ in results
    output Real y«loop.index»;
%% endfor
  «external(prefix ~ "_evaluate(memory" ~ numbered(", u", arguments) ~ numbered(", y", results) ~ ")")»
  end evaluate;

  parameter Real values[«parameters|length + 1»] = pack(«parameters|map(attribute="name")|map("flat")|join(", ")»);
  Memory memory = Memory(values);
%% for limit in limits
  Real «limit.output.name|flat»(unit=«limit.unit|quoted»);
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
%% set b = streams.ports[streams.leads_to[inlet]]
  «inlet».m_flow = «a».m_flow;
  «inlet».p = «a».p;
  «inlet».forward.X_w = inStream(«a».Xi_outflow[1]);
  «inlet».forward.T = Medium.temperature(Medium.setState_phX(
    «a».p, inStream(«a».h_outflow), {«inlet».forward.X_w, 1 - «inlet».forward.X_w}));
%% if streams.drops[inlet]
  «a».p - «b».p = «law_call(streams.drops[inlet], a ~ ".m_flow")»;
%% else
  «a».p = «b».p;
%% endif
  «a».h_outflow = inStream(«b».h_outflow);
  «a».Xi_outflow = inStream(«b».Xi_outflow);
  «a».C_outflow = inStream(«b».C_outflow);
%% if streams.leads_to[inlet] in streams.discharges
  0 = «b».m_flow + «a».m_flow;
  «b».h_outflow = inStream(«a».h_outflow);
  «b».Xi_outflow = inStream(«a».Xi_outflow);
  «b».C_outflow = inStream(«a».C_outflow);
%% endif

%% endfor
  («results|join(",\n   ")») =
    evaluate(«(["memory"] + arguments)|join(",\n      ")»);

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
%% set feeds = streams.shares[outlet]|list
  0 = «b».m_flow{% for inlet, law in streams.shares[outlet].items() %} + {% if law.constant != 1 %}(«law_call(law, "m_flow_nominal")»)*{% endif %}«streams.ports[inlet]».m_flow{% endfor %};
  «b».Xi_outflow[1] = X_leaving[«loop.index»];
  «b».h_outflow = Medium.specificEnthalpy(Medium.setState_pTX(
    «b».p, T_leaving[«loop.index»], {X_leaving[«loop.index»], 1 - X_leaving[«loop.index»]}));
%% if feeds|length > 1
  «b».C_outflow = ({% for inlet in feeds %}«" + " if not loop.first else ""»max(«inlet».m_flow, 1e-12)*inStream(«streams.ports[inlet]».C_outflow){% endfor %})/({% for inlet in feeds %}«" + " if not loop.first else ""»max(«inlet».m_flow, 1e-12){% endfor %});
%% else
  «b».C_outflow = inStream(«streams.ports[(feeds or inlets)[0]]».C_outflow);
%% endif

%% endfor
%% for check in checks
  assert(noEvent(«check.condition»),
    getInstanceName() + «check.before|quoted» + String(«check.value») + «check.after|quoted»{% if check.is_warning %},
    AssertionLevel.warning{% endif %});
%% endfor

  annotation (
    defaultComponentName=«instance|quoted»,
    Icon(coordinateSystem(extent={{-100,-100},{100,100}}), graphics={
      Rectangle(extent={{-100,100},{100,-100}}, lineColor={64,64,64}, fillColor={245,248,250}, fillPattern=FillPattern.Solid),
%% for shape in icon
      «shape»,
%% endfor
      Text(extent={{-150,-125},{150,-160}}, textString="%name", textColor={0,0,255})}),
    Documentation(info="<html>
<p><strong>«component.description|in_page»</strong></p>
%% for paragraph in notes
<p>«paragraph|in_page»</p>
%% endfor
%% if component.source
<p>Source: «component.source|in_page»</p>
%% endif
%% if ports
<h4>Ports</h4>
<ul>
%% for port in ports
<li><code>«port.name»</code>{% if port.air not in streams.discharges %}, shown as <code>«port.air»</code>{% endif %}: «port.description|in_page».
%% if port.side == "b" and port.air not in streams.leads_to.values()
The model sets this flow, whatever the pressure here.
%% endif
</li>
%% endfor
</ul>
%% endif
%% if warnings
<h4>Limits</h4>
<p>The model warns, and <code>range_excess</code> rises, outside these:</p>
<ul>
%% for warning in warnings
<li>«warning|in_page»</li>
%% endfor
</ul>
%% endif
%% if component.model.chosen
<p>Options fixed at export:{% for key, value in component.model.chosen.items() %} <code>«key|in_page» = «value|string|in_page»</code>«"." if loop.last else ","»{% endfor %}</p>
%% endif
<p>See <a href=\"modelica://IecFmu\">IecFmu</a> for what all models assume.</p>
</html>"));
end «name»;
