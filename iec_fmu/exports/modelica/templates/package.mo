within;
package IecFmu "Indirect evaporative coolers and the plants around them"
  extends Modelica.Icons.Package;
  annotation (
    version="«version»",
    uses(Modelica(version="4.0.0")),
    Documentation(info="<html>
<p>Drop a model into a diagram, set its <code>Medium</code> and <code>m_flow_nominal</code>, and
connect its fluid ports and every signal input. Stream 1 is the primary or process air, and stream 2
the secondary or regeneration air. The equations and their exact derivatives are C in
<code>Internal</code>, which your tool compiles with the model.</p>
<h4>What all models assume</h4>
<ul>
<li>They are steady. <code>tau</code> adds a first-order lag to the state of the air at the ports,
but not to the outputs.</li>
<li>The mass flow at an outlet port equals that at its inlet: the water that the air gains or loses
changes its humidity alone. For a cooler that is about 0.5 % of the secondary flow.</li>
<li>Temperature and humidity are exchanged with the medium, never enthalpy. Heat worked out at the
ports therefore differs from <code>Q_total</code> as the medium's properties differ from this package's.</li>
<li>A pressure drop at the ports is that at the design state and <code>p_nominal</code>. Below a
tenth of the nominal flow, and above ten times it, it passes into a straight line. The outputs
<code>dp_...</code> are at the air's real density, and do not follow <code>dp_nominal</code>.</li>
<li>Your own fan works against a device's pressure drop, so leave <code>P_fan</code> out of your totals. A
plant's own fans make up for its losses: its pressure drop is 0 by default, and its power counts.</li>
<li>A plant supplies the flow that enters by <code>port_a1</code>. It takes what it needs of the air
at its inlets, and discharges all the rest by <code>port_b2</code>. With too little air it cools less,
and warns.</li>
<li>Reversed air passes unchanged, with a warning, and counts as stopped for the other stream.</li>
<li>Record <code>range_excess</code> and <code>residual</code>. A <code>range_excess</code> above 0
or a <code>residual</code> above 1e-6 marks a result as unreliable, and the model warns with the cause.</li>
</ul>
<p>«mark» «version», under the <a href=\"modelica://IecFmu/Resources/LICENSE.txt\">MIT licence</a>.</p>
</html>"));
end IecFmu;
