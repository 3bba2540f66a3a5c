within IecFmu;
package «name» «text|quoted»
  extends Modelica.Icons.«"ExamplesPackage" if name == "Examples" else "Package"»;
end «name»;
